"""The ringgroom API: protobuf definitions and their generated stubs."""

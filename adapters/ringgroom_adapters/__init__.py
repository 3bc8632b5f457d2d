"""The outside world, to and from the model: protobuf, rates, inventory files and reports."""

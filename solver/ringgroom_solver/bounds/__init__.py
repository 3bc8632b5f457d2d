"""Lower bounds: proofs that no plan can be cheaper."""

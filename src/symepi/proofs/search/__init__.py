"""The search for proofs and counterexamples. Nothing that it finds counts until the checker accepts it."""

"""The theorems and the claims."""

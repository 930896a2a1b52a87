"""What a release offers, and what users store with it. See CONTRIBUTING.md."""

"""Exact methods that finish what regret matching has nearly solved."""

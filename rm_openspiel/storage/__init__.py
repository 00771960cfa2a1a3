"""Forms, policies and checkpoints as versioned files."""

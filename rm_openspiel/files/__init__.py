"""Reading and writing: users' game files, and our own versioned formats."""

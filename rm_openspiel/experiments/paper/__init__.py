"""The experiments of Cai et al., and their claims beside our measurements."""

def merger_of(*a):
    pass

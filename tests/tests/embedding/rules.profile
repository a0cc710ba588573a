hornc profile 1
10	user	hot	2

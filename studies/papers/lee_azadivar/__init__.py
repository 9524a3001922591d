"""Lee and Azadivar's paper: its study, published numbers and figures."""

"""What an instance is: a tree, tasks of random size, and the files that hold them."""

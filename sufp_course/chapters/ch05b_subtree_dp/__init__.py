"""The subtree DP"""

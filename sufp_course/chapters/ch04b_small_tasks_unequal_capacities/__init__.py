"""Small tasks, unequal capacities"""

"""Small tasks, equal capacities"""

"""How good is a plan?"""

"""Large tasks"""

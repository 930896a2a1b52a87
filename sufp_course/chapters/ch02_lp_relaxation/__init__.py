"""The LP relaxation"""

"""Case study"""

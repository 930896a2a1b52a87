"""The problem"""

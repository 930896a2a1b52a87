"""The approximation algorithms"""

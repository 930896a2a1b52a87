"""Combining"""

"""Splitting outcomes"""

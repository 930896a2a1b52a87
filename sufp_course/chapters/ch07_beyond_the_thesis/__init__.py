"""Beyond the thesis"""

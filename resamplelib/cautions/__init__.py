"""Reasons to doubt a result. Each has its test, its threshold and its words in one function.

A method chooses the cautions that suit it. `make validate` measures how often each speaks.
"""

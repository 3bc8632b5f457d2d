"""Reads workbooks, in the child process that `inventory.workbook` starts.

It imports nothing else of the project, so that the process starts in milliseconds.
"""

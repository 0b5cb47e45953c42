"""Judging a rounded answer: could a student who did this right have written these digits?

An answer is described by its numbers (`numbers`) and by its behaviour (`behaviour`). Each is held against the key's,
with room for what the typed digits leave open (`digits`) and for rounding carried through the working (`carried`).
`pairing` does so for the numbers, and `closeness` comes to the verdict.
"""

"""Convolutional codes of constraint length 7, and their Viterbi decoder."""

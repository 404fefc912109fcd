"""Valence and arousal from text: a word list, sentence encoders and text classifiers."""

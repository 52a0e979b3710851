"""Plot functions for tables, trees and the dissimilarity triangle."""

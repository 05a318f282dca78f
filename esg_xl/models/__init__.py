"""The mathematics of the two scenario models: arrays in, arrays out."""

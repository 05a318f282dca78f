"""The Academy generator (AIRG 7.1): arrays in, arrays out. The equations are in docs/academy.md."""

"""Speed and memory, as ratios within one run: python run.py benchmark"""

"""The model's equations once more, a scalar at a time, sharing no arithmetic with the package."""

from math import exp, log, sqrt

import numpy as np

MATURITIES = [0.25, 0.5, 1, 2, 3, 5, 7, 10, 20, 30]


def uniforms(seed):
    x1 = (7141 * (54773 - seed) + 54773) % 259200
    x2 = x1 % 134456
    x1 = (7141 * x1 + 54773) % 259200
    x3 = x1 % 243000
    table = []
    while True:
        x1, x2 = (7141 * x1 + 54773) % 259200, (8121 * x2 + 28411) % 134456
        u = (x1 + x2 * 7.4373773e-6) * 3.8580247e-6
        if len(table) < 97:
            table.append(u)
            continue
        x3 = (4561 * x3 + 51349) % 243000
        yield table[97 * x3 // 243000]
        table[97 * x3 // 243000] = u if 0 < u < 1 else 1 + u // 1 - u


def curves(p, start, shocks):
    def fit(short, long):
        f = {t: (1 - exp(-0.4 * t)) / (0.4 * t) for t in MATURITIES}
        return np.array([long + (short - long) * (f[t] - f[20]) / (f[1] - f[20]) for t in f])

    given, start = np.array(start), np.maximum(start, 0.0001)
    gap = given - fit(start[2], start[8])
    x, d, v = log(start[8]), start[8] - start[2], log(p["InitialVol"])
    rows = [start]
    for month, (w1, w2, w3) in enumerate(shocks, 1):
        v = (1 - p["Beta3"]) * v + p["Beta3"] * log(p["Tau3"]) + p["Sigma3"] * w3
        low, high = log(p["Minr1"]), log(p["Maxr1"])
        c = np.clip(x, low, high) if p["Rule2014"] else x
        drifted = (1 - p["Beta1"]) * c + p["Beta1"] * log(p["Tau1"]) + p["Psi"] * (p["Tau2"] - d)
        d = (1 - p["Beta2"]) * d + p["Beta2"] * p["Tau2"] + p["Phi"] * (c - log(p["Tau1"]))
        d += p["Sigma2"] * w2 * exp(x) ** p["Theta"]
        x = (drifted if p["Rule2014"] else np.clip(drifted, low, high)) + exp(v) * w1
        short = exp(x) - d
        if p["Rule2008"] and short < p["Threshold2008"]:
            short = p["Kappa"] * exp(x)
        fitted = fit(max(short, p["Minr2"], 0.0001), max(exp(x), 0.0001))
        rows.append(np.maximum(fitted + gap * max(12 - month, 0) / 12, 0.0001))
    return np.array(rows)


def wealth(p, yields, shocks):
    returns = {}
    for k, fund in enumerate(["US", "INT", "SMALL", "AGGR"]):
        q = {name.split(".")[1]: value for name, value in p.items() if name.startswith(fund + ".")}
        vol, returns[fund] = q["Sigma0"], []
        for w in shocks:
            reverted = min((1 - q["Phi"]) * log(vol) + q["Phi"] * log(q["Tau"]), log(q["SigmaMax"]))
            vol = np.clip(exp(reverted + q["SigmaV"] * w[2 * k]), q["SigmaMin"], q["SigmaStar"])
            drift = q["A"] + q["B"] * vol + q["C"] * vol**2
            returns[fund].append(exp(drift / 12 + w[2 * k + 1] * vol / sqrt(12)) - 1)
    for k, fund in enumerate(["MONEY", "INTGOV", "LTCORP"], 8):
        i = np.array([np.interp(p[f"{fund}.Maturity"], MATURITIES, row) for row in yields])
        returns[fund] = (
            p[f"{fund}.Beta0"] * (i[:-1] + p[f"{fund}.Kappa"])
            - p[f"{fund}.Beta1"] * np.diff(i)
            + p[f"{fund}.Sigma"] * np.sqrt(i[:-1]) * shocks[:, k]
        )
    gov, us = p["FIXED.INTGOV"], p["BALANCED.US"]
    returns["FIXED"] = gov * returns["INTGOV"] + (1 - gov) * returns["LTCORP"]
    returns["BALANCED"] = us * np.array(returns["US"]) + (1 - us) * returns["FIXED"]
    return {fund: np.cumprod([1, *(1 + np.array(r))]) for fund, r in returns.items()}

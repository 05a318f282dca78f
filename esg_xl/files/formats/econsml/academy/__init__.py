"""EconSML as the Academy's workbook lays it out: a record for each date, and funds as returns.

    <Scenario ID="1">
    <EconConditions Date="2026-01-01" Country="USA">
    <YieldCurve Grade="Govt">
    <V N="d3">.03591</V>
    ...
    </YieldCurve>
    <EquityReturn id="divLargeCapEq">
    <Income>0</Income>
    <Growth>.02114</Growth>
    </EquityReturn>
    </EconConditions>
    ...

academy.xsd is the whole schema.
"""

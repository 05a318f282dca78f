"""Checking the company rules that stop every button, whichever folder the workbook is in."""

from collections.abc import Iterator

from esg_xl.excel.doctor import registry
from esg_xl.excel.doctor.finding import Finding

_DEFENDER = r"Microsoft\Windows Defender"
_DEFENDER_RULES = rf"{_DEFENDER}\Windows Defender Exploit Guard\ASR\Rules"
_RULES_IN_THE_WAY = {
    "d4f940ab-401b-4efc-aadc-ad5f3c50688a": (
        "Block all Office applications from creating child processes"
    ),
    "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b": "Block Win32 API calls from Office macros",
}
_STOPPING_MODES = {"1": "block", "6": "warn"}  # Mode 2 only audits.
_NO_COMMAND_SCRIPTS = 1  # DisableCMD set to 2 bars only the interactive prompt.


def policy_findings() -> Iterator[Finding]:
    """Yield a problem for each company rule that would stop every button."""
    modes = _defender_modes()
    for rule, name in _RULES_IN_THE_WAY.items():
        mode = modes.get(rule, "")
        if mode in _STOPPING_MODES:
            yield Finding(
                f'Microsoft Defender\'s rule "{name}" is set to {_STOPPING_MODES[mode]}. The rule '
                "stops the buttons and worksheet functions, unless your company has excluded them.",
                f"Ask your IT department for an exclusion from rule {rule}.",
            )
    system = registry.windows_settings("HKCU", r"Microsoft\Windows\System")
    if system.get("disablecmd") == _NO_COMMAND_SCRIPTS:
        yield Finding(
            "Your company has switched off cmd.exe, which the buttons use to start Python.",
            "Ask your IT department to allow command scripts.",
        )
    for_the_computer = registry.windows_settings("HKLM", r"Microsoft\Office\16.0\Common")
    for_the_user = registry.office_settings("Common")
    if for_the_computer.get("vbaoff") == 1 or for_the_user.get("vbaoff") == 1:
        yield Finding(
            "Your company has switched off VBA in Office, so no macro can run.",
            "Ask your IT department to allow VBA.",
        )


def _defender_modes() -> dict[str, str]:
    """Return the mode of each Defender rule. Group policy overrides Intune, and Intune the user."""
    local = registry.values(rf"HKLM\Software\{_DEFENDER_RULES}")
    group_policy = registry.values(rf"HKLM\Software\Policies\{_DEFENDER_RULES}")
    modes = {}
    for rules in (local, _intune_rules(), group_policy):
        for rule, mode in rules.items():
            modes[rule.strip("{} ").lower()] = str(mode).strip()
    return modes


def _intune_rules() -> registry.RegistryValues:
    """Return Intune's rules, which it keeps in one value like RULE=1|RULE=2."""
    listed = registry.windows_settings("HKLM", rf"{_DEFENDER}\Policy Manager").get("asrrules", "")
    rules: registry.RegistryValues = {}
    for entry in str(listed).split("|"):
        rule, _, mode = entry.partition("=")
        rules[rule] = mode
    return rules

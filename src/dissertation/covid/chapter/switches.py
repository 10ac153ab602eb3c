"""The seven places where the authors' program and their text part ways."""

from dataclasses import dataclass, fields


@dataclass(frozen=True, kw_only=True)
class Switches:
    """True follows the text, False the program that produced the published estimates.

    Attributes:
        home_office: Home office keeps cutting recurrent work contacts once hygiene rules begin.
        rapid_isolation: A positive rapid test isolates for six days, not for one.
        pair_multipliers: A multiplier thins a pair's meetings once, not once for each person.
        childcare_thresholds: Emergency childcare takes a tenth and a third of the children, not
            three quarters and two thirds.
        sensitivity_and_weekends: A rapid test finds 92% of the infectious, not 95%, and the ill
            also stay away from work at weekends.
        single_count: Nobody is tested by PCR, or recorded, twice for one infection.
        symptom_trigger: Only cases with symptoms prompt private tests. In the program, those that
            never have any do so too, on their first day of transmission.
    """

    home_office: bool = False
    rapid_isolation: bool = False
    pair_multipliers: bool = False
    childcare_thresholds: bool = False
    sensitivity_and_weekends: bool = False
    single_count: bool = False
    symptom_trigger: bool = False


SWITCHES = tuple(field.name for field in fields(Switches))
as_published = Switches()
as_described = Switches(**dict.fromkeys(SWITCHES, True))

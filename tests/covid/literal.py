"""The model as the paper tells it: every person and every contact, each day, with countdowns.

It shares no code with the engine and reads only the public fields of a model.
"""

import numpy as np
import pandas as pd

from dissertation.covid import RandomNetwork

OFF = -10_000


def draw(distribution, n, rng):
    outcomes = [OFF if key is None else key for key in distribution]
    weights = np.array(list(distribution.values()))
    return rng.choice(outcomes, n, p=weights / weights.sum())


def group_of(bounds, age):
    return np.digitize(age, sorted(bounds)) - 1


def draw_by_age(given, age, rng):
    tables = given if isinstance(next(iter(given.values())), dict) else {0: given}
    options = [draw(tables[lowest], len(age), rng) for lowest in sorted(tables)]
    return np.choose(group_of(tables, age), options)


def match_literally(contacts, age_group, county, mixing, same_county, rng):
    """Equation 1.B.2 in two stages: a cell, then a member in proportion to open contacts."""
    contacts, pairs, n_counties = contacts.copy(), [], county.max() + 1
    seekers = np.flatnonzero(contacts)
    cells = {
        (place, age): seekers[(county[seekers] == place) & (age_group[seekers] == age)]
        for place, age in set(zip(county[seekers], age_group[seekers], strict=True))
    }
    cumulative = mixing.cumsum(axis=1)
    for person in rng.permutation(seekers):
        for _ in range(contacts[person]):
            place = county[person]
            if rng.random() >= same_county:
                place = (place + rng.integers(1, n_counties)) % n_counties
            cell = cells.get((place, np.searchsorted(cumulative[age_group[person]], rng.random())))
            if cell is None or (weights := contacts[cell].cumsum())[-1] == 0:
                continue
            partner = cell[np.searchsorted(weights, weights[-1] * rng.random(), side="right")]
            if partner != person:
                contacts[[person, partner]] -= 1
                pairs.append((person, partner))
    return np.array(pairs, int).reshape(-1, 2)


class LiteralEpidemic:
    def __init__(self, model, seed):
        self.model, self.rng = model, np.random.default_rng(seed)
        self.who = {name: values.to_numpy() for name, values in model.population.persons.items()}
        self.region, self.regions = pd.factorize(self.who["region"])
        self.n = n = len(model.population)
        names = [
            "latent",
            "infectious",
            "to_symptoms",
            "symptoms",
            "to_icu",
            "to_death",
            "to_recovery",
        ]
        self.days = {
            k: draw_by_age(getattr(model.disease, k), self.who["age"], self.rng) for k in names
        }
        if model.rapid_tests and model.rapid_tests.asymptomatic_prompt:
            self.days["to_symptoms"][self.days["to_symptoms"] == OFF] = -1
        names += ["result", "vaccine", "rapid", "positive"]
        self.countdown = {name: np.full(n, OFF) for name in names}
        states = "immune protected infectious symptomatic icu dead known vaccinated new_case"
        self.has = {name: np.zeros(n, bool) for name in states.split()}
        self.strain, self.known_for = np.zeros(n, int), np.full(n, -OFF)
        self.infections_yesterday = 0

    def run(self):
        dates = pd.date_range(self.model.start, self.model.end)
        return pd.DataFrame([self.step(date) for date in dates], dates)

    def value(self, path, key=None):
        if isinstance(path, pd.DataFrame):
            row = path.loc[self.date]
            if key == "age":
                return row.to_numpy()[group_of(row.index, self.who["age"])]
            return row[self.regions].to_numpy()[self.region]
        return path[self.date] if isinstance(path, pd.Series) else path

    def by_lot(self, mask, expected):
        pool = np.flatnonzero(mask)
        return self.rng.choice(
            pool, min(len(pool), int(expected + self.rng.random())), replace=False
        )

    def step(self, date):
        self.date, self.counts = date, {}
        has, countdown, isolation = self.has, self.countdown, self.model.isolation
        self.infected = (countdown["latent"] > 0) | has["infectious"] | has["symptomatic"]
        self.infected &= ~has["dead"]
        networks = self.model.population.networks
        contacts = {network: self.planned_contacts(network) for network in networks}
        positive = self.rapid_tests(contacts)
        for network, planned in contacts.items():
            kept = isolation.rapid_household if network.setting == "household" else isolation.rapid
            planned[
                (countdown["positive"] > -isolation.rapid_days) & (self.who["compliance"] > kept)
            ] = 0
        before = has["immune"].copy()
        for network in sorted(networks, key=lambda network: isinstance(network, RandomNetwork)):
            self.transmit(network, contacts[network])
        for seeding in self.model.seedings:
            chosen = self.by_lot(self.susceptible(), seeding.rate.get(date, 0) * self.n)
            has["immune"][chosen] = True
            self.strain[chosen] = list(self.model.strains).index(seeding.strain)
        self.progress(has["immune"] & ~before, self.pcr_tests(positive))
        return self.counts

    def susceptible(self):
        return ~self.has["immune"] & ~self.has["protected"]

    def multiplier(self, network):
        policies = self.model.policies
        paths = {"household": 1, "other": policies.other_multiplier}
        return self.value(paths.get(network.setting, policies.hygiene))

    def planned_contacts(self, network):
        who, has, policies, isolation = (
            self.who,
            self.has,
            self.model.policies,
            self.model.isolation,
        )
        is_random, weekday = isinstance(network, RandomNetwork), self.date.weekday()
        present = np.isin(
            np.arange(self.n), range(self.n) if network.members is None else network.members
        )
        present &= (weekday in network.weekdays) & ~has["icu"] & ~has["dead"]
        work_group = network.setting == "work" and not is_random
        if isolation.at_weekend_work or not (work_group and weekday >= 5):
            place = "_household" * (network.setting == "household")
            knows = has["known"] & (self.infected | (self.known_for < isolation.pcr_days))
            for event, state in {"symptoms": has["symptomatic"], "pcr": knows}.items():
                present &= ~(state & (who["compliance"] > getattr(isolation, event + place)))
        vacation = self.value(policies.vacation) == 1
        if network.setting == "work":
            present &= {5: who["works_saturday"], 6: who["works_sunday"]}.get(weekday, True)
            if not (
                work_group and policies.hygiene_ends_home_office and self.multiplier(network) < 1
            ):
                present &= who["priority"] > 1 - self.value(policies.work_attendance)
        elif network.setting in ("school", "childcare"):
            share = self.value(getattr(policies, f"{network.setting}_attendance"), "age")
            comes = who["teacher"] | (who["priority"] > 1 - share)
            if network.setting == "school":
                has_turn = who["attends_odd_days"] == self.date.day % 2
                comes |= has_turn & (self.value(policies.school_rotation, "age") == 1)
            present &= comes & ~vacation
        rho, u = self.multiplier(network), self.rng.random((2, self.n))
        if not is_random:
            return (present & (u[0] < (rho if policies.multiplier_per_person else 1))).astype(int)
        number = draw(network.n_contacts, self.n, self.rng)
        if network.setting == "other":
            number += vacation & who["vacation_contacts"] & (u[1] < policies.vacation_contact)
        return present * (number * rho + u[0]).astype(int)

    def rapid_tests(self, contacts):
        tests, who, has, countdown = self.model.rapid_tests, self.who, self.has, self.countdown

        def meets(wanted):
            return np.any([planned > 0 for net, planned in contacts.items() if wanted(net)], axis=0)

        def due(interval):
            return countdown["rapid"] <= -self.value(interval)

        def willing(share):
            return who["test_compliance"] >= 1 - self.value(share)

        school, care, work = (
            meets(lambda n, s=s: n.setting == s) for s in ("school", "childcare", "work")
        )
        education = np.where(
            who["teacher"],
            (school | care) & willing(tests.teacher_share),
            school & willing(tests.pupil_share),
        )
        home = next(net for net in contacts if net.setting == "household").groups
        event = (countdown["positive"] == -1) | has["new_case"] | (countdown["to_symptoms"] == -1)
        occasion = meets(lambda n: n.setting == "other" and len(n.weekdays) == 1) | np.isin(
            home, home[event]
        )
        onset = countdown["to_symptoms"]
        ill = (onset <= 0) & (onset >= -tests.symptom_days) & (countdown["rapid"] < onset)
        ill &= countdown["result"] < -tests.days_since_pcr
        private = (occasion & due(tests.private_interval)) | ill
        demand = {
            "work": work & willing(tests.work_share) & due(tests.work_interval),
            "education": education & due(tests.school_interval),
            "private": private & (who["compliance"] >= 1 - self.value(tests.private_share)),
        }
        demand = {channel: wants & ~has["icu"] & ~has["dead"] for channel, wants in demand.items()}
        tested = np.any(list(demand.values()), axis=0)

        since = np.maximum(-countdown["latent"], min(tests.sensitivity))
        chance = pd.Series(tests.sensitivity).reindex(since).to_numpy().copy()
        chance[(since >= 0) & ~has["infectious"] & ~np.isnan(chance)] = tests.sensitivity_when_over
        positive = tested & (
            self.rng.random(self.n) < np.nan_to_num(chance, nan=1 - tests.specificity)
        )
        countdown["rapid"][tested], countdown["positive"][positive] = 0, 0
        self.counts |= {f"tests {channel}": wants.sum() for channel, wants in demand.items()}
        self.counts |= {
            "positive": positive.sum(),
            "true positive": (positive & self.infected).sum(),
        }
        return positive

    def transmit(self, network, contacts):
        model, who, rng = self.model, self.who, self.rng
        kappa = model.seasonality.get(network.setting, 0)
        season = (
            1 + 0.5 * kappa * np.sin(np.pi * (0.5 + self.date.day_of_year / 182.5)) - 0.5 * kappa
        )
        chance = model.beta[network.setting] * season
        if isinstance(network, RandomNetwork):
            mixing = network.age_mixing
            pairs = match_literally(
                *(
                    rng.binomial(contacts, chance),
                    group_of(mixing.index, who["age"]),
                    who["county"],
                ),
                *(mixing.to_numpy(), network.same_county, rng),
            )
            pairs, chance = np.vstack([pairs, pairs[:, ::-1]]), 1
        else:
            members = np.arange(self.n) if network.members is None else network.members
            members, groups = members[contacts[members] > 0], network.groups[contacts[members] > 0]
            spreads = self.has["infectious"][members]
            source, target = np.nonzero(groups[spreads][:, None] == groups)
            pairs = np.column_stack([members[spreads][source], members[target]])
            chance *= 1 if model.policies.multiplier_per_person else self.multiplier(network)
        source, target = rng.permutation(pairs).T
        sigma = np.array(list(model.strains.values())) / max(model.strains.values())
        zeta = model.disease.susceptibility
        chance *= (
            sigma[self.strain[source]]
            * np.array(list(zeta.values()))[group_of(zeta, who["age"][target])]
        )
        hit = (
            self.has["infectious"][source]
            & self.susceptible()[target]
            & (rng.random(len(source)) < chance)
        )
        self.has["immune"][target[hit]], self.strain[target[hit]] = True, self.strain[source[hit]]
        self.counts[network.name] = len(set(target[hit]))

    def pcr_tests(self, positive):
        pcr, has = self.model.pcr_tests, self.has
        untested = ~has["known"] & (pcr.counts_repeats | (self.countdown["result"] <= 0))
        total = self.value(pcr.share_detected) * self.infections_yesterday
        pool = self.infected & untested
        first = self.by_lot(pool & has["symptomatic"], total * self.value(pcr.share_symptomatic))
        rest = self.by_lot(pool & ~has["symptomatic"], max(0, total - len(first)))
        confirms = positive & self.infected & (self.rng.random(self.n) < pcr.confirmation)
        return np.concatenate(
            [first, rest, np.flatnonzero(confirms & (pcr.counts_repeats | untested))]
        )

    def progress(self, newly_infected, takes_pcr):
        model, has, countdown, days = self.model, self.has, self.countdown, self.days
        for values in countdown.values():
            values -= 1
        self.known_for += 1

        def begin(name, mask):
            countdown[name][mask] = days[name][mask]

        begin("latent", newly_infected)
        countdown["result"][takes_pcr] = draw(
            model.pcr_tests.days_to_result, len(takes_pcr), self.rng
        )
        queue = np.argsort(self.who["vaccine_rank"])[
            : round(self.value(model.vaccination.share) * self.n)
        ]
        dosed = queue[~has["vaccinated"][queue]]
        has["vaccinated"][dosed] = True
        countdown["vaccine"][dosed] = draw(model.vaccination.days_to_immunity, len(dosed), self.rng)

        due = {name: values == 0 for name, values in countdown.items()}
        for state, starts, following in [
            ("infectious", "latent", ("infectious", "to_symptoms")),
            ("symptomatic", "to_symptoms", ("symptoms", "to_icu")),
            ("icu", "to_icu", ("to_death", "to_recovery")),
        ]:
            has[state] |= due[starts]
            for name in following:
                begin(name, due[starts])
        recovers = due["to_recovery"] & (days["to_death"] == OFF)
        has["dead"] |= due["to_death"]
        has["icu"] &= ~has["dead"] & ~recovers
        has["infectious"] &= ~due["infectious"] & ~recovers
        has["symptomatic"] &= (
            ~has["dead"] & ~recovers & ~(due["symptoms"] & (days["to_icu"] == OFF))
        )
        has["protected"] |= due["vaccine"]
        has["new_case"] = due["result"]
        has["known"] |= due["result"]
        self.known_for[due["result"]] = 0
        self.infections_yesterday = newly_infected.sum()
        self.counts |= {
            "new_infections": newly_infected.sum(),
            "variant": (newly_infected & (self.strain == 1)).sum(),
            "new_recorded": due["result"].sum(),
            "new_deaths": due["to_death"].sum(),
            "infectious": has["infectious"].sum(),
            "symptomatic": has["symptomatic"].sum(),
            "in_icu": has["icu"].sum(),
        }

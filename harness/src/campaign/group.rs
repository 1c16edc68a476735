//! The engines of one dialect, which are given the same cases.

use std::time::Duration;

use super::interactions::Interactions;
use super::plan::{Extent, Plan};
use crate::engine::Engine;
use crate::generate::{Agenda, Enumeration, Rung, Scope};

pub(super) struct Group {
    /// In the summary.
    pub(super) name: String,
    pub(super) scope: Scope,
    pub(super) members: Vec<usize>,
    pub(super) only_determinizes: bool,
    pub(super) work: Work,
    pub(super) interactions: Interactions,
    /// The time that this job has given to the group.
    pub(super) clock: Duration,
}

/// What there is to go through, beside the cases that are drawn at random.
pub(super) enum Work {
    Fuzz { agenda: Agenda, ladder: Vec<Rung> },
    Exhaust(Enumeration),
}

impl Group {
    pub(super) fn all(plan: &Plan, engines: &[Box<dyn Engine>]) -> Vec<Group> {
        let mut groups: Vec<Group> = Vec::new();
        for info in engines.iter().map(|engine| engine.info()) {
            if groups.iter().any(|group| group.scope.dialect == info.dialect) {
                continue;
            }
            let speaks_it = |&index: &usize| engines[index].info().dialect == info.dialect;
            let members: Vec<_> = (0..engines.len()).filter(speaks_it).collect();
            let infos: Vec<_> = members.iter().map(|&index| engines[index].info()).collect();
            let scope = Scope::of(&infos);
            let mut name = info.dialect.name().to_owned();
            if groups.iter().any(|group| group.name == name) {
                name = format!("{name} of {}", info.name);
            }
            let work = match plan.extent {
                Extent::Exhaustive { nodes, length } => {
                    Work::Exhaust(Enumeration::new(&scope, nodes, length))
                }
                _ => Work::Fuzz {
                    agenda: Agenda::new(&scope, plan.seed),
                    ladder: Rung::ladder(&scope),
                },
            };
            groups.push(Group {
                only_determinizes: infos.iter().all(|info| info.abilities.determinizes),
                interactions: Interactions::of(&scope),
                clock: Duration::ZERO,
                name,
                scope,
                members,
                work,
            });
        }
        groups
    }
}

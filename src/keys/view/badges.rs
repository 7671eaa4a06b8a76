use keywright_rules::{Flag, Scope};
use leptos::prelude::*;

use crate::ui::*;

pub fn flag_badge(flag: Flag) -> AnyView {
    match flag {
        Flag::SpendsMoney => span("badge money", "Spends money"),
        Flag::PersonalData => span("badge personal", "Personal data"),
        Flag::Destructive => span("badge danger", "Destructive"),
    }
}

/// A badge for each kind of risk among the scopes.
pub fn flag_badges(scopes: &[Scope]) -> AnyView {
    let flags = [Flag::SpendsMoney, Flag::PersonalData, Flag::Destructive].into_iter();
    block(
        "badges",
        flags.filter(|&flag| scopes.iter().any(|it| it.flag() == Some(flag))).map(flag_badge),
    )
}

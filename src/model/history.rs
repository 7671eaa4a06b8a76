//! Audit events in words.

use keywright_api::AuditEvent;

use super::{restrictions, words};

const RANGES_NAMED: usize = 5;

/// Such as `Person added`.
pub fn title(action: &str) -> String {
    match action {
        "noted" => "Note changed".to_owned(),
        "allowed-ips-changed" => "IP addresses changed".to_owned(),
        "shortened" => "Set to expire".to_owned(),
        other => words::capitalised(&other.replace('-', " ")),
    }
}

pub fn actor(event: &AuditEvent) -> String {
    match event.actor_key_id {
        Some(_) => format!("Key {}", words::quoted(&event.actor)),
        None => words::verbatim(&event.actor),
    }
}

/// What changed; empty if the title says it all. `local` rewrites a time for the user.
pub fn change(event: &AuditEvent, local: fn(&str) -> String) -> String {
    match (event.action.as_str(), event.from.as_deref(), event.to.as_deref()) {
        ("allowed-ips-changed", from, to) => {
            change_of_addresses(from.unwrap_or_default(), to.unwrap_or_default())
        }
        ("rate-limit-changed", from, to) => {
            let rate = |it: Option<&str>| {
                restrictions::describe_rate(it.and_then(|it| it.parse().ok())).to_ascii_lowercase()
            };
            format!("From {} to {}", rate(from), rate(to))
        }
        ("shortened", Some(from), Some(to)) => format!("From {} to {}", local(from), local(to)),
        ("rotated", from, Some(to)) if from == Some(to) => {
            format!("The old key kept its expiry, {}", local(to))
        }
        ("rotated", _, Some(to)) => format!("The old key was set to expire on {}", local(to)),
        (_, Some(from), Some("")) => format!("Removed {}", words::quoted(from)),
        (_, None | Some(""), Some(to)) => words::quoted(to),
        (_, Some(from), Some(to)) => {
            format!("From {} to {}", words::quoted(from), words::quoted(to))
        }
        (_, _, None) => String::new(),
    }
}

/// A list can be long, so this names only what was added and removed. An empty one allows any address.
fn change_of_addresses(from: &str, to: &str) -> String {
    let only_in = |list: &str, other: &str| {
        let ranges = list.split(", ").filter(|range| other.split(", ").all(|it| it != *range));
        words::short_list(ranges.map(words::verbatim).collect::<Vec<_>>().into_iter(), RANGES_NAMED)
    };
    match (only_in(to, from), only_in(from, to)) {
        (added, _) if from.is_empty() => format!("From any address to {added}"),
        (_, removed) if to.is_empty() => format!("From {removed} to any address"),
        (added, removed) if added.is_empty() && removed.is_empty() => "Reordered".to_owned(),
        (added, removed) if removed.is_empty() => format!("Added {added}"),
        (added, removed) if added.is_empty() => format!("Removed {removed}"),
        (added, removed) => format!("Added {added}; removed {removed}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_of_addresses_names_only_the_difference() {
        let text = |from, to| words::plain(&change_of_addresses(from, to));
        assert_eq!(text("::1, ::2", "::2, ::11"), "Added ::11; removed ::1");
        assert_eq!(text("", "::1, ::2"), "From any address to ::1 and ::2");
        assert_eq!(text("203.0.113.7", ""), "From 203.0.113.7 to any address");
    }
}

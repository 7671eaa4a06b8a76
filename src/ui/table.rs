use leptos::prelude::*;

use super::{Live, group};

pub fn table(
    class: &'static str,
    label: &'static str,
    headers: Vec<AnyView>,
    rows: AnyView,
) -> AnyView {
    let headers =
        group(headers.into_iter().map(|header| any_view! { <th scope="col">{header}</th> }));
    any_view! {
        <table class=class aria-label=label>
            <thead>
                <tr>{headers}</tr>
            </thead>
            <tbody>{rows}</tbody>
        </table>
    }
}

pub fn row(hidden: Live<bool>, cells: AnyView) -> AnyView {
    any_view! { <tr hidden=hidden.reader()>{cells}</tr> }
}

/// On a narrow screen the header row is out of sight, and `label` stands before the content.
pub fn cell(class: &'static str, label: &'static str, content: AnyView) -> AnyView {
    any_view! { <td class=class data-label=label>{content}</td> }
}

use leptos::{html::Tr, prelude::*};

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

/// A row for each set of cells. One effect hides and shows them all, in a fraction of the time
/// that an effect for each would take.
pub fn filtered_rows(rows: Vec<AnyView>, is_shown: Memo<Vec<bool>>) -> AnyView {
    let elements: Vec<NodeRef<Tr>> = rows.iter().map(|_| NodeRef::new()).collect();
    let rows = group(
        rows.into_iter()
            .zip(&elements)
            .map(|(cells, &element)| any_view! { <tr node_ref=element>{cells}</tr> }),
    );
    let mut were_shown = vec![true; elements.len()];
    Effect::new(move || {
        for ((element, was_shown), &shown) in
            elements.iter().zip(&mut were_shown).zip(&*is_shown.read())
        {
            if *was_shown != shown
                && let Some(element) = element.get()
            {
                element.set_hidden(!shown);
                *was_shown = shown;
            }
        }
    });
    rows
}

/// On a narrow screen the header row is out of sight, and `label` stands before the content.
pub fn cell(class: &'static str, label: &'static str, content: AnyView) -> AnyView {
    any_view! { <td class=class data-label=label>{content}</td> }
}

use leptos::{html::Tr, prelude::*};

use super::{Live, group, row_filter};

/// `rows` come from [`row`] or [`filtered_rows`]. Each is in a `<tbody>` of its own, inside which
/// the browser keeps the row's layout while it is hidden or moved.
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
            {rows}
        </table>
    }
}

pub fn row(hidden: Live<bool>, cells: AnyView) -> AnyView {
    any_view! { <tbody><tr hidden=hidden.reader()>{cells}</tr></tbody> }
}

/// A row for each set of cells, shown or hidden as `is_shown` says.
pub fn filtered_rows(rows: Vec<AnyView>, is_shown: Memo<Vec<bool>>) -> AnyView {
    let elements: Vec<NodeRef<Tr>> = rows.iter().map(|_| NodeRef::new()).collect();
    // Rows that replace others on a scrolled page need their true heights, or the user's place is lost.
    let class = window().scroll_y().is_ok_and(|y| y > 0.0).then_some(row_filter::LAID_OUT);
    let row = |(cells, &element): (AnyView, &NodeRef<Tr>)| {
        any_view! { <tbody class=class><tr node_ref=element>{cells}</tr></tbody> }
    };
    let rows = group(rows.into_iter().zip(&elements).map(row));
    row_filter::attach(elements, is_shown);
    rows
}

/// On a narrow screen the header row is out of sight, and `label` stands before the content.
pub fn cell(class: &'static str, label: &'static str, content: AnyView) -> AnyView {
    any_view! { <td class=class data-label=label>{content}</td> }
}

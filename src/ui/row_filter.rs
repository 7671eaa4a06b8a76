//! Hiding and showing a long table's rows within a frame.
//!
//! Rows are hidden at once, so one that does not match is never on the page. Showing takes longer,
//! so only the first screenful is shown at once, and the rest when the typing pauses.

use std::{
    cell::{Cell, RefCell},
    rc::{Rc, Weak},
};

use leptos::{html::Tr, prelude::*};
use web_sys::HtmlElement;

use super::{sleep, spawn};

/// The class of a `<tbody>` that the browser lays out even when it is out of sight.
pub const LAID_OUT: &str = "laid-out";
/// No row is less tall than this.
const ROW_HEIGHT_PX: f64 = 48.0;
/// Longer than the gap between two keystrokes of a word.
const PAUSE_MS: i32 = 250;
const FRAME_MS: i32 = 16;

/// Remembers its state, since asking the DOM takes as long as changing it.
struct Row {
    element: HtmlElement,
    is_hidden: Cell<bool>,
    is_laid_out: Cell<bool>,
}

impl Row {
    fn new(element: HtmlElement) -> Rc<Self> {
        Rc::new(Self { element, is_hidden: Cell::new(false), is_laid_out: Cell::new(false) })
    }

    fn hide(&self) {
        if !self.is_hidden.replace(true) {
            self.element.set_hidden(true);
        }
    }

    fn show(&self) {
        if self.is_hidden.replace(false) {
            self.element.set_hidden(false);
        }
        // Wherever the row is now, a search may bring it into sight, with no time to lay it out.
        if !self.is_laid_out.replace(true) {
            self.element.parent_element().inspect(|body| body.set_class_name(LAID_OUT));
        }
    }
}

/// One effect serves every row, in a fraction of the time that an effect for each would take.
pub fn attach(elements: Vec<NodeRef<Tr>>, is_shown: Memo<Vec<bool>>) {
    let mut rows = Vec::new();
    Effect::new(move |_| {
        if rows.is_empty() {
            rows.extend(elements.iter().filter_map(|it| Some(Row::new(it.get()?.into()))));
        }
        let mut matches = Vec::new();
        for (row, &shown) in rows.iter().zip(&*is_shown.read()) {
            if shown { matches.push(row.clone()) } else { row.hide() }
        }
        let backlog = Rc::new(Backlog::new(matches));
        if show_screenful(&backlog) {
            spawn(show_the_rest(Rc::downgrade(&backlog)));
        }
        // The effect keeps this until it runs again or ends; so either calls the rest off.
        backlog
    });
}

/// Rows that are yet to be shown, from the top down.
type Backlog = RefCell<Vec<Rc<Row>>>;

/// Whether any are left.
fn show_screenful(backlog: &Backlog) -> bool {
    let height = window().inner_height().ok().and_then(|it| it.as_f64()).unwrap_or(f64::MAX);
    let mut rows = backlog.borrow_mut();
    let count = ((height / ROW_HEIGHT_PX) as usize).max(1).min(rows.len());
    rows.drain(..count).for_each(|row| row.show());
    !rows.is_empty()
}

/// A screenful a frame, so that a keystroke need not wait for them all.
async fn show_the_rest(backlog: Weak<Backlog>) {
    sleep(PAUSE_MS).await;
    while backlog.upgrade().is_some_and(|backlog| show_screenful(&backlog)) {
        sleep(FRAME_MS).await;
    }
}

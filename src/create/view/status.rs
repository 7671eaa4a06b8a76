//! What became of the last create.

use leptos::prelude::*;

use crate::{App, create::submission::Progress, shell::rate_limit_wait, time, ui::*, words};

/// For a create from the form.
pub fn form_status(app: &'static App) -> AnyView {
    when(move || !app.submission.is_rotation(), move || progress(app))
}

/// A rotation has no form to report to, and its row may be far down the page.
pub fn rotation_dialog(app: &'static App) -> AnyView {
    let dialog = move || {
        let body = group([progress(app), rate_limit_wait(app)]);
        any_view! { <Dialog id="rotation-title" title="Rotating the key" on_dismiss=move |()| app.submission.clear() body /> }
    };
    when(move || app.submission.is_rotation(), dialog)
}

fn progress(app: &'static App) -> AnyView {
    let progress = app.submission.progress;
    let under_way = status(move || {
        match *progress.read() {
            Progress::Sending => "Creating the key…",
            Progress::Checking => "No clear answer came. Checking whether the key was made…",
            _ => "",
        }
        .to_owned()
    });
    block("submission", [under_way, dynamic(move || failure(app, progress.get()))])
}

fn failure(app: &'static App, progress: Progress) -> AnyView {
    let (title, text, remedy) = match progress {
        Progress::Idle | Progress::Sending | Progress::Checking => return nothing(),
        Progress::Refused(reason) => ("The key was not created", reason, nothing()),
        Progress::NotMade(cause) => (
            "No key was made",
            cause + " No key with this name is listed, so it is safe to try again.",
            button(Look::Plain, "Try again", move |()| app.retry()),
        ),
        Progress::Unsure(cause) => (
            "The key may or may not have been made",
            [&cause, " The list could not be read either."].concat(),
            button(Look::Plain, "Check again", move |()| app.check_again(cause.clone())),
        ),
        Progress::Lost(key) => {
            let when =
                key.created_at.map(|at| [" at ", &time::local(at)].concat()).unwrap_or_default();
            let text = [&words::quoted(&key.name), " was made", &when, ", but the answer with its secret never arrived. Unless someone else made it just then, nobody can use it."].concat();
            let remedy = button(Look::Danger, "Delete it and create again", move |()| {
                app.replace_lost(key.clone())
            });
            ("The key was made, but its secret is lost", text, remedy)
        }
    };
    let dismiss = button(Look::Quiet, "Dismiss", move |()| {
        // A dialog looks after the focus itself.
        if !app.submission.is_rotation() {
            recover_focus(None);
        }
        app.submission.clear();
    });
    notice(Tone::Error, [span("strong", title), para(&text), block("row tight", [remedy, dismiss])])
}

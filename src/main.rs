use keywright_dashboard::{App, Shell};
use leptos::prelude::*;

fn main() {
    mount_to_body(|| {
        let app = App::new();
        app.start();
        view! { <Shell app /> }
    });
    if let Some(frame) = document().get_element_by_id("boot") {
        frame.remove();
    }
}

//! A request to create a key that gets no clear answer.

use crate::harness::*;

const UNSURE: &str = "The key may or may not have been made";
const LOST: &str = "The key was made, but its secret is lost";
const NAME_TAKEN: &str = "An active key already has this name. Choose another.";

/// Submits a form for "Billing", and holds its request.
async fn sending(server: Server) -> (Page, Held) {
    let page = Page::app(server).await;
    page.draft("Billing").await;
    let create = page.server.hold(CREATE);
    page.click("Create key").await;
    (page, create)
}

/// The page has given up and looked for the key, while the request is still on its way.
async fn timed_out(server: Server) -> (Page, Held) {
    let (page, create) = sending(server).await;
    page.advance(20 * SECOND).await;
    page.shows(UNSURE);
    (page, create)
}

async fn lost(server: Server) -> Page {
    let (page, create) = sending(server).await;
    create.process();
    create.drop_connection().await;
    page.shows(LOST);
    page
}

#[wasm_bindgen_test]
async fn a_lost_key_is_deleted_and_made_again_only_when_the_user_says_so() {
    let page = lost(Server::empty()).await;
    assert!(page.server.sent(DELETE).is_empty());

    page.fill("Name", "").await;
    page.click("Delete it and create again").await;
    assert_eq!((page.focused().as_str(), page.server.sent(DELETE).len()), ("Name", 0));

    page.fill("Name", "Billing").await;
    page.click("Delete it and create again").await;
    assert_eq!(page.control("API key secret").value(), SECRET);
    page.lacks(LOST);
    assert_eq!((page.server.sent(DELETE).len(), page.server.sent(CREATE).len()), (1, 2));
}

#[wasm_bindgen_test]
async fn a_key_that_is_not_listed_is_not_ruled_out_and_the_draft_can_be_sent_again() {
    let page = Page::app(Server::empty()).await;
    page.draft("Billing").await;
    page.server.respond_once(CREATE, Response::text(502, "<html>Bad gateway</html>"));
    page.submit().await;
    assert_has(&page.focused(), &[UNSURE, "502", "can still arrive"]);

    page.click("Try again").await;
    page.discard_secret().await;
    page.advance(REFRESH).await;
    assert_eq!((page.names(), page.alerts()), (vec!["Billing".to_owned()], vec![]));
}

#[wasm_bindgen_test]
async fn an_unreadable_list_can_be_checked_again() {
    let (page, create) = sending(Server::empty()).await;
    page.server.respond_once(LIST, Response::NetworkFailure);
    create.process();
    create.drop_connection().await;
    page.shows("The list could not be read either.");
    page.click("Check again").await;
    page.shows(LOST);
}

#[wasm_bindgen_test]
async fn a_key_that_lands_after_the_lookup_is_reported_with_or_without_a_relay() {
    for server in [Server::empty(), Server::relaying([])] {
        let (page, create) = timed_out(server).await;
        create.process();
        page.advance(REFRESH).await;
        assert_each_has(&page.alerts(), &[&[LOST, "“Billing”", "Delete it and create again"]]);
    }
}

#[wasm_bindgen_test]
async fn a_key_that_lands_after_a_reload_is_reported_until_that_is_dismissed() {
    for server in [Server::empty(), Server::relaying([])] {
        let (page, create) = sending(server).await;
        page.reload().await;
        create.process();
        page.advance(REFRESH).await;
        page.reload().await;
        assert_each_has(&page.alerts(), &[&[LOST, "“Billing”"]]);

        page.click("Dismiss").await;
        page.reload().await;
        page.lacks(LOST);
    }
}

#[wasm_bindgen_test]
async fn a_key_that_lands_after_the_user_made_another_is_reported_and_can_be_deleted() {
    let (page, create) = timed_out(Server::empty()).await;
    page.fill("Name", "Invoices").await;
    page.click("Create key").await;
    page.discard_secret().await;
    create.process();
    page.advance(REFRESH).await;
    assert_each_has(&page.alerts(), &[&[LOST, "“Billing”"]]);
    assert_has(&page.row("Billing"), &["Secret lost"]);

    page.click("Delete it").await;
    page.click("Delete key").await;
    assert_eq!((page.names(), page.alerts()), (vec!["Invoices".to_owned()], vec![]));
}

#[wasm_bindgen_test]
async fn a_retry_that_the_first_request_overtakes_finds_its_key() {
    let (page, first) = timed_out(Server::empty()).await;
    let retry = page.server.hold(CREATE);
    page.click("Try again").await;
    first.process();
    retry.respond(Response::error(409, NAME_TAKEN)).await;
    assert_each_has(&page.alerts(), &[&[LOST]]);
}

#[wasm_bindgen_test]
async fn a_key_that_is_listed_before_its_secret_arrives_is_not_called_lost() {
    for server in [Server::empty(), Server::relaying([])] {
        let (page, create) = sending(server).await;
        let response = create.process();
        page.advance(REFRESH).await;
        page.lacks(LOST);
        create.respond(response).await;
        page.discard_secret().await;
        page.reload().await;
        page.lacks("lost");
    }
}

#[wasm_bindgen_test]
async fn a_teammates_key_of_the_same_name_is_never_offered_for_deletion() {
    let twin = || key("Billing").with(json!({"createdAt": ahead(SECOND)}));
    for (server, theirs) in [
        (Server::empty(), twin().with(json!({"attemptId": "theirs"}))),
        (Server::empty(), twin().with(json!({"createdBy": "Bo"}))),
        (Server::relaying([]), twin().scopes(&["gifts:create"])),
        (Server::relaying([]), key("Billing").aged(SECOND)),
    ] {
        let (page, create) = sending(server).await;
        page.server.store().keys.push(theirs);
        create.drop_connection().await;
        page.advance(REFRESH).await;
        assert_eq!(page.control("Name").description(), NAME_TAKEN);
        assert!(page.alerts().is_empty());
    }
}

#[wasm_bindgen_test]
async fn a_lost_key_that_is_in_use_has_a_warning_beside_its_delete_button() {
    let page = lost(Server::empty()).await;
    let key = page.server.store().keys.remove(0);
    page.server.store().keys.push(key.used(&[]));
    page.advance(REFRESH).await;
    assert_each_has(&page.alerts(), &[&[LOST, "is still in use", "Delete it and create again"]]);
}

#[wasm_bindgen_test]
async fn a_lost_replacement_does_not_count_as_one() {
    let page = Page::app(Server::storing([key("Billing")])).await;
    let create = page.server.hold(CREATE);
    page.click("Rotate Billing").await;
    page.click("Rotate key").await;
    create.process();
    create.drop_connection().await;
    assert_has(&page.dialog().text(), &[LOST]);

    page.click("Dismiss").await;
    assert_has(&page.row("Billing (rotated)"), &["Secret lost"]);
    page.lacks("Replaced by");
    assert_eq!(page.focused(), "Rotate Billing");
}

#[wasm_bindgen_test]
async fn a_refused_request_leaves_nothing_in_storage() {
    let (page, create) = sending(Server::empty()).await;
    let attempt_id = page.server.sent(CREATE)[0].headers["x-keywright-attempt-id"].clone();
    assert!(page.traces().await.contains(&attempt_id));
    create.respond(Response::error(422, "No.")).await;
    assert!(!page.traces().await.contains(&attempt_id));
}

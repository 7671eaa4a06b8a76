//! Deleting keys, and what the page says when a response is lost.

use keywright_rules::Grant;

use crate::harness::*;

const STOP: &str = "POST /keywright/v1/keys/*/stop";

async fn asking_about(name: &str, server: Server) -> Page {
    let page = Page::app(server).await;
    page.choose(name, "Delete").await;
    page
}

fn family() -> Server {
    Server::storing([key("Parent"), key("Child").with_usage(json!({"descendsFrom": id("Parent")}))])
}

#[wasm_bindgen_test]
async fn the_confirming_button_is_disabled_at_first_and_a_second_tap_does_nothing() {
    let page = asking_about("Parent", family()).await;
    assert!(!page.control("Delete key").is_enabled() && page.control("Cancel").is_enabled());
    page.force_click("Delete key").await;
    assert!(page.server.sent(DELETE).is_empty());

    page.advance(SECOND).await;
    page.force_click("Delete key").await;
    assert_eq!(page.toast(), "Deleted “Parent”.");
}

#[wasm_bindgen_test]
async fn a_deletion_whose_response_is_lost_is_reported_as_done() {
    let page = asking_about("Parent", family()).await;
    let delete = page.server.hold(DELETE);
    page.click("Delete key").await;
    delete.process();
    delete.drop_connection().await;
    assert_eq!((page.toast().as_str(), page.names().len()), ("Deleted “Parent”.", 1));
}

#[wasm_bindgen_test]
async fn a_deletion_that_lands_late_is_never_called_not_deleted() {
    let page = asking_about("Parent", family()).await;
    let delete = page.server.hold(DELETE);
    page.click("Delete key").await;
    page.advance(20 * SECOND).await;
    assert_each_has(&page.dialog().texts("li"), &[&["Parent", "It may still work"]]);
    delete.process();
    page.advance(REFRESH).await;
    assert_has(&page.dialog().text(), &["Deleted 1 of 1 key."]);
}

#[wasm_bindgen_test]
async fn descendants_go_in_one_request_which_is_repeated_if_its_response_is_lost() {
    let page = asking_about("Parent", family()).await;
    page.check("Also delete these (1 key)").await;
    page.server.respond_once(STOP, Response::NetworkFailure);
    page.server.respond_once(STOP, Response::results([]));
    page.click("Delete key").await;
    let bodies = Vec::from_iter(page.server.sent(STOP).into_iter().map(|it| it.body));
    assert_eq!(bodies, vec![json!({"action": "delete", "descendantsOnly": false}); 2]);
    assert!(page.server.sent(DELETE).is_empty());
    assert_has(&page.dialog().text(), &["Deleted 2 of 2 keys."]);
}

#[wasm_bindgen_test]
async fn a_key_that_may_make_others_can_go_with_them_before_any_is_known() {
    let page = asking_about("Child", family()).await;
    page.lacks("Also delete");

    let page =
        asking_about("Maker", Server::storing([key("Maker").with(json!({"manageKeys": true}))]))
            .await;
    page.check("Also delete any keys that it has made").await;
    page.click("Delete key").await;
    assert_eq!(page.server.body(STOP)["action"], "delete");
}

#[wasm_bindgen_test]
async fn a_key_deletes_descendants_one_by_one_and_parents_first() {
    let page = asking_about("Parent", family().user(key_holder(Grant::full()))).await;
    page.check("Also delete these (1 key)").await;
    page.click("Delete key").await;
    let paths = Vec::from_iter(page.server.sent(DELETE).into_iter().map(|it| it.path));
    assert_each_has(&paths, &[&[&id("Parent")], &[&id("Child")]]);
}

#[wasm_bindgen_test]
async fn the_question_goes_when_someone_else_has_deleted_the_key() {
    let page = asking_about("Child", family()).await;
    page.server.store().keys.pop();
    page.advance(REFRESH).await;
    assert!(!page.has_dialog());
    assert_eq!(page.toast(), "There is nothing left to delete.");
}

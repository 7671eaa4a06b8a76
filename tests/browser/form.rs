//! The form for a new key, by itself.

use keywright_dashboard::pages::create::CreatePage;
use keywright_rules::{Accounts, Grant, Scope};

use crate::harness::*;

const NAME_IS_TAKEN: &str = "An active key already has this name. Choose another.";
const FIND_ACCOUNTS: &str = "Find accounts";
const CALLS: &str = "Find scopes from API calls";

pub async fn form(server: Server) -> Page {
    Page::mount(server, CreatePage).await
}

fn errors(page: &Page) -> Vec<String> {
    page.texts(".field-error:not(:empty)")
}

fn stores(count: usize) -> Server {
    Server::empty().accounts((1..=count).map(|n| (format!("acc{n:04}"), format!("Store {n:04}"))))
}

#[wasm_bindgen_test]
async fn a_new_form_has_ninety_days_no_scope_and_no_errors() {
    let page = form(Server::empty()).await;
    assert_eq!(page.focused(), "Name");
    assert!(page.control("90 days").is_checked());
    assert_eq!(page.texts(".resource input:not(:checked)").len(), 22);
    assert!(errors(&page).is_empty());
}

#[wasm_bindgen_test]
async fn only_an_edited_field_shows_errors_and_they_follow_the_key_list() {
    let page = form(Server::storing([key("Billing")])).await;
    page.fill("Name", " billing").await;
    assert_eq!(errors(&page), [NAME_IS_TAKEN]);
    assert!(page.control("Name").is("[aria-invalid=true]"));

    page.server.store().keys.clear();
    page.refocus().await;
    assert!(errors(&page).is_empty());
}

#[wasm_bindgen_test]
async fn blank_look_alike_and_huge_names_are_refused_as_they_are_typed() {
    let page = form(Server::storing([key("Billing")])).await;
    for (name, reason) in [
        ("   ", "Give the key a name."),
        (" Billing ", NAME_IS_TAKEN),
        ("billing", NAME_IS_TAKEN),
        (&"x".repeat(10_000), "200 characters or fewer"),
    ] {
        page.fill("Name", name).await;
        assert_has(&page.control("Name").description(), &[reason]);
        assert_eq!(page.control("Name").value(), name);
    }
    page.fill("Name", "Billing 2").await;
    assert_eq!(page.control("Name").description(), "");
}

#[wasm_bindgen_test]
async fn no_scopes_and_no_accounts_are_blocked_with_a_reason_and_nothing_is_sent() {
    let page = form(stores(2)).await;
    page.fill("Name", "Empty").await;
    page.check("Specific accounts").await;
    assert!(errors(&page).is_empty());

    page.click("Create key").await;
    assert_eq!(page.focused(), "Accounts");
    assert_each_has(
        &errors(&page),
        &[&["Choose at least one account."], &["Choose at least one scope."]],
    );
    assert!(page.server.sent(CREATE).is_empty());
}

#[wasm_bindgen_test]
async fn enter_posts_the_cleaned_request_as_json_to_the_company_on_screen() {
    let page = form(Server::empty()).await;
    page.check("products:read").await;
    page.fill("Name", " Cafe\u{301} ").await;
    page.press("Enter").await;
    let expected = json!({
        "name": "Café", "expirationInDays": 90, "enforceMtls": false,
        "permissions": ["products:read"], "keywright": {"manageKeys": false},
    });
    assert_eq!(page.server.body(CREATE), expected);
    let request = &page.server.sent(CREATE)[0];
    assert_eq!(request.headers["content-type"], "application/json");
    assert_eq!(request.query["companyId"], id("Acme"));
}

#[wasm_bindgen_test]
async fn a_server_error_shows_on_its_field_until_that_is_edited() {
    let page = form(Server::empty()).await;
    let refusal =
        json!({"message": "No", "errors": [{"path": "name", "message": "Taken just now"}]});
    page.server.respond(CREATE, Response::json(409, refusal));
    page.fill_form("Twin").await;
    page.click("Create key").await;
    assert_eq!(page.control("Name").description(), "Taken just now");
    assert_eq!(page.focused(), "Name");

    page.fill("Name", "Another").await;
    assert_eq!(page.control("Name").description(), "");
}

#[wasm_bindgen_test]
async fn while_a_request_is_pending_the_form_says_so_and_sends_no_other() {
    let page = form(Server::empty()).await;
    let create = page.server.hold(CREATE);
    page.fill_form("Once").await;
    page.click("Create key").await;
    page.shows("Creating the key…");
    assert!(!page.control("Cancel").is_enabled());
    page.force_click("Create key").await;
    assert_eq!(page.server.sent(CREATE).len(), 1);

    create.release().await;
    page.lacks("Creating the key…");
}

#[wasm_bindgen_test]
async fn a_refusal_that_arrives_after_the_form_has_closed_is_there_when_it_reopens() {
    let page = form(Server::empty()).await;
    let create = page.server.hold(CREATE);
    page.fill_form("Late").await;
    page.click("Create key").await;
    page.close_view().await;
    create.respond(Response::error(400, "Not today.")).await;

    page.open_view().await;
    assert_each_has(&page.alerts(), &[&["The key was not created", "Not today."]]);
    assert_eq!(page.control("Name").value(), "Late");
}

#[wasm_bindgen_test]
async fn an_old_list_that_arrives_last_does_not_bring_back_a_name_that_is_free() {
    let page = form(Server::storing([key("Billing")])).await;
    page.fill("Name", "Billing").await;
    let slow = [LIST, RECORDS].map(|route| page.server.hold(route));
    page.refocus().await;
    let with_billing = slow.each_ref().map(|it| it.process());

    page.server.store().keys.clear();
    page.refocus().await;
    for (request, response) in slow.into_iter().zip(with_billing) {
        request.respond(response).await;
    }
    assert!(errors(&page).is_empty());
}

#[wasm_bindgen_test]
async fn what_the_caller_cannot_grant_is_disabled_and_says_why() {
    let grant =
        Grant { scopes: vec![Scope::GiftsReadUnmasked], enforce_mtls: true, ..Grant::full() };
    let page = form(Server::empty().user(key_holder(grant))).await;
    assert_eq!(page.texts(".resource input:enabled").len(), 2);
    assert_has(&page.control("orders:create").name(), &["does not hold"]);
    let mtls = page.control("Your own key requires mTLS");
    assert!(mtls.is_checked() && !mtls.is_enabled());
}

#[wasm_bindgen_test]
async fn a_keys_holder_gets_only_the_part_of_a_preset_and_the_accounts_that_it_can_grant() {
    let accounts = Accounts::Only(vec!["acc0001".to_owned()]);
    let grant = Grant { scopes: vec![Scope::GiftsReadUnmasked], accounts, ..Grant::full() };
    let page = form(stores(2).user(key_holder(grant))).await;
    page.fill("Name", "Child").await;
    assert!(!page.control("All accounts (your own key is limited to some)").is_enabled());
    page.click("Send gifts").await;
    page.shows("Left out, as you cannot grant them: gifts:create and campaigns:read.");
    page.check("acc0001").await;

    let sent = page.submit().await;
    assert_eq!(sent["permissions"], json!(["gifts:read:masked"]));
    assert_eq!(sent["accountIds"], json!(["acc0001"]));
}

#[wasm_bindgen_test]
async fn the_summary_follows_the_scopes_and_offers_the_masked_read() {
    let page = form(Server::empty()).await;
    page.check("orders:read:unmasked").await;
    page.check("orders:cancel").await;
    assert_eq!(page.section("Summary").texts(".badge"), ["Personal data", "Destructive"]);
    page.shows("Allows 7 of 41 endpoints");
    page.click("Use orders:read:masked").await;
    assert_eq!(page.texts(".permission-list .code"), ["orders:cancel", "orders:read:masked"]);
}

#[wasm_bindgen_test]
async fn presets_add_to_what_is_selected_show_their_state_and_can_be_turned_off() {
    let page = form(Server::empty()).await;
    let pressed = || page.texts("[aria-pressed=true]");
    page.fill_form("Both").await;
    page.click("Clear").await;
    assert!(page.texts("[type=checkbox]:checked").is_empty());

    page.check("accounts:create").await;
    for preset in ["Browse the catalogue", "Send gifts", "Reporting"] {
        page.click(preset).await;
    }
    page.uncheck("products:read").await;
    assert_eq!(pressed(), ["Send gifts", "Reporting"]);
    page.click("Reporting").await;
    assert_eq!(pressed(), ["Send gifts"]);
    assert_eq!(
        page.submit().await["permissions"],
        json!([
            "accounts:create",
            "collections:read",
            "gifts:create",
            "gifts:read:masked",
            "campaigns:read"
        ])
    );
}

#[wasm_bindgen_test]
async fn pasted_scope_ids_are_added_and_a_near_miss_can_be_fixed() {
    let page = form(Server::empty()).await;
    page.fill_form("Pasted").await;
    page.paste(CALLS, "'GIFTS:READ:UNMASKED'\norder:create").await;
    for button in ["Add to selected", "Use orders:create", "Use gifts:read:masked"] {
        page.click(button).await;
    }
    let scopes = json!(["products:read", "orders:create", "gifts:read:masked"]);
    assert_eq!(page.submit().await["permissions"], scopes);
}

#[wasm_bindgen_test]
async fn any_number_of_days_can_be_typed_where_the_policy_allows_it() {
    let server = Server::empty();
    server.store().capabilities["policy"]["anyExpiry"] = true.into();
    let page = form(server).await;
    page.fill_form("Brief").await;
    page.fill("Or any number of days", "").await;
    page.shows("from 0.00069 to 365");
    for typed in ["0", "0.", "0.0", "0.05"] {
        page.fill("Or any number of days", typed).await;
        assert_eq!(page.control("Or any number of days").value(), typed);
    }
    assert_eq!(page.submit().await["expirationInDays"], 0.05);
}

#[wasm_bindgen_test]
async fn an_mtls_key_that_the_server_could_not_accept_is_warned_of_but_allowed() {
    let page = form(Server::empty().capabilities(json!({"mtls": false}))).await;
    page.fill_form("Bank").await;
    page.open_advanced().await;
    page.check("Require mTLS").await;
    page.shows("no way to verify client certificates");
    assert_eq!(page.submit().await["enforceMtls"], true);
}

#[wasm_bindgen_test]
async fn advanced_opens_by_itself_when_one_of_its_fields_has_an_error() {
    let page = form(Server::empty()).await;
    page.fill_form("Wordy").await;
    assert!(!page.has_control("Note"));
    page.open_advanced().await;
    page.fill("Note", &"x".repeat(1001)).await;
    page.collapse_advanced().await;

    page.click("Create key").await;
    assert_eq!(page.focused(), "Note (optional)");
    assert_has(&page.control("Note").description(), &["Shorten the note"]);
    assert!(page.server.sent(CREATE).is_empty());
}

#[wasm_bindgen_test]
async fn among_a_thousand_accounts_a_tick_stays_with_its_account_as_the_search_changes() {
    let page = form(stores(1000)).await;
    page.fill_form("Stores").await;
    page.check("Specific accounts").await;
    page.shows("Showing 8 of 1000");
    page.paste(FIND_ACCOUNTS, "store 1000").await;
    assert_eq!(page.texts(".matches label"), ["Store 1000 acc1000"]);
    page.check("Store 1000").await;

    page.fill(FIND_ACCOUNTS, "store 000").await;
    assert_eq!(page.texts(".matches input:not(:checked)").len(), 8);
    assert_eq!(page.submit().await["accountIds"], json!(["acc1000"]));
}

#[wasm_bindgen_test]
async fn pasted_account_ids_are_chosen_and_an_unknown_one_can_be_removed() {
    let page = form(stores(20)).await;
    page.fill_form("Stores").await;
    page.check("Specific accounts").await;
    page.paste(FIND_ACCOUNTS, "\"acc0007\";\tacc0008, nope1 ").await;
    page.shows("\"nope1\" is not one of the company's accounts");
    page.click("Remove nope1").await;
    page.paste(FIND_ACCOUNTS, "nope2").await;
    page.click("Remove nope2").await;
    assert_eq!(page.submit().await["accountIds"], json!(["acc0007", "acc0008"]));
}

#[wasm_bindgen_test]
async fn enter_submits_from_the_name_but_not_from_a_choice() {
    let page = Page::app_at("#/new", Server::empty()).await;
    page.fill_form("Billing").await;
    for choice in ["gifts:update", "30 days"] {
        page.control(choice).0.focus().unwrap();
        page.press("Enter").await;
    }
    assert!(page.server.sent(CREATE).is_empty());
    page.fill("Name", "Invoices").await;
    page.press("Enter").await;
    assert_eq!(page.server.body(CREATE)["name"], "Invoices");
}

#[wasm_bindgen_test]
async fn a_key_that_cannot_list_accounts_picks_from_its_own_and_sees_each_once() {
    let accounts = Accounts::Only(vec!["north".to_owned()]);
    let grant = Grant { scopes: vec![Scope::ProductsRead], accounts, ..Grant::full() };
    let page = Page::app_at("#/new", Server::empty().user(key_holder(grant))).await;
    assert_eq!(page.texts(".matches label"), ["north"]);
    page.lacks("type their ids");
}

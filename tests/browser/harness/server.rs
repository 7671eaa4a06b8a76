//! The server behind the fake `fetch`.

use std::{
    cell::{OnceCell, RefCell, RefMut},
    rc::Rc,
};

use js_sys::Function;
use serde_json::{Value, json};
use wasm_bindgen::JsValue;

use super::{
    Key, Request, Response, With, before_a_possible_panic, js::Serve, settle, store::Store,
};

#[derive(Clone)]
pub struct Server(Rc<State>);

struct State {
    store: RefCell<Store>,
    requests: RefCell<Vec<Request>>,
    /// Each is for one request to its route, in order.
    next: RefCell<Vec<(String, Plan)>>,
    /// Each is for every request to its route.
    standing: RefCell<Vec<(String, Response)>>,
}

enum Plan {
    Respond(Response),
    Hold(Rc<OnceCell<(Request, Function)>>),
}

impl Server {
    /// Stores these keys, and has Ada signed in as the owner of Acme.
    pub fn storing(keys: impl IntoIterator<Item = Key>) -> Self {
        let (requests, next, standing) = Default::default();
        let store = Store::new(keys.into_iter().collect()).into();
        Self(Rc::new(State { store, requests, next, standing }))
    }

    pub fn empty() -> Self {
        Self::storing([])
    }

    /// Relays to an upstream that has these keys, and so knows nothing of the user.
    pub fn relaying(keys: impl IntoIterator<Item = Key>) -> Self {
        let user = json!({"companyTag": "tag", "mayManageKeys": true, "isAdmin": false, "canSignOut": true});
        Self::storing(keys).user(user).capabilities(json!({
            "upstream": "https://snappy.example/public-api", "callerAddresses": false,
            "usage": false, "audit": false, "identify": false,
        }))
    }

    pub fn user(self, session: Value) -> Self {
        self.store().user = session;
        self
    }

    pub fn signed_out(self) -> Self {
        self.store().is_signed_in = false;
        self
    }

    /// Their ids and names.
    pub fn accounts(
        self,
        accounts: impl IntoIterator<Item = (impl ToString, impl ToString)>,
    ) -> Self {
        let owned = accounts.into_iter().map(|(id, name)| (id.to_string(), name.to_string()));
        self.store().accounts = owned.collect();
        self
    }

    /// Adds or replaces these fields.
    pub fn capabilities(self, fields: Value) -> Self {
        let capabilities = self.store().capabilities.take().with(fields);
        self.store().capabilities = capabilities;
        self
    }

    pub fn catalogue(self, json: &str) -> Self {
        self.store().catalogue = serde_json::from_str(json).unwrap();
        self.capabilities(json!({"builtInCatalogue": false}))
    }

    /// For a change behind the page's back.
    pub fn store(&self) -> RefMut<'_, Store> {
        self.0.store.borrow_mut()
    }

    /// Sets the response to every request to this route, until [`restore`](Self::restore).
    pub fn respond(&self, route: &str, response: Response) {
        self.restore(route);
        self.0.standing.borrow_mut().push((route.to_owned(), response));
    }

    pub fn restore(&self, route: &str) {
        self.0.standing.borrow_mut().retain(|(it, _)| it != route);
    }

    /// Sets the response to the next request to this route that has no plan yet.
    pub fn respond_once(&self, route: &str, response: Response) {
        self.0.next.borrow_mut().push((route.to_owned(), Plan::Respond(response)));
    }

    /// Holds the next request to this route that has no plan yet. It times out by the fake clock.
    pub fn hold(&self, route: &str) -> Held {
        let arrival = Rc::default();
        self.0.next.borrow_mut().push((route.to_owned(), Plan::Hold(Rc::clone(&arrival))));
        Held { server: self.clone(), arrival }
    }

    /// Every request so far.
    pub fn requests(&self) -> Vec<Request> {
        self.0.requests.borrow().clone()
    }

    pub fn sent(&self, route: &str) -> Vec<Request> {
        self.requests().into_iter().filter(|it| it.is(route)).collect()
    }

    /// The body of the one request that was sent to this route.
    #[track_caller]
    pub fn body(&self, route: &str) -> Value {
        match &self.sent(route)[..] {
            [only] => only.body.clone(),
            sent => panic!("expected one {route}, but got {sent:#?}"),
        }
    }

    pub(super) fn serve(&self) -> Serve {
        let server = self.clone();
        Serve::new(move |json: String, reply| {
            server.receive(serde_json::from_str(&json).unwrap(), reply);
        })
    }

    fn receive(&self, request: Request, reply: Function) {
        self.0.requests.borrow_mut().push(request.clone());
        let plan = self.0.next.borrow_mut().extract_if(.., |(route, _)| request.is(route)).next();
        match plan {
            Some((_, Plan::Hold(arrival))) => arrival.set((request, reply)).unwrap(),
            Some((_, Plan::Respond(response))) => send(&reply, &response),
            None => send(&reply, &self.process(&request)),
        }
    }

    fn process(&self, request: &Request) -> Response {
        let standing = self.0.standing.borrow();
        let set = standing.iter().find(|(route, _)| request.is(route));
        set.map_or_else(|| self.store().respond(request), |(_, response)| response.clone())
    }
}

fn send(reply: &Function, response: &Response) {
    reply.call1(&JsValue::NULL, &response.encode().into()).unwrap();
}

/// A request that the server has not acted on yet.
pub struct Held {
    server: Server,
    arrival: Rc<OnceCell<(Request, Function)>>,
}

impl Held {
    /// Lets the server act on the request now. The page goes on waiting for the response.
    pub fn process(&self) -> Response {
        self.server.process(&self.arrived().0)
    }

    pub async fn respond(self, response: Response) {
        before_a_possible_panic().await;
        send(&self.arrived().1, &response);
        settle().await;
    }

    /// Lets the server act on the request, and respond.
    pub async fn release(self) {
        before_a_possible_panic().await;
        let response = self.process();
        self.respond(response).await;
    }

    pub async fn drop_connection(self) {
        self.respond(Response::NetworkFailure).await;
    }

    fn arrived(&self) -> &(Request, Function) {
        self.arrival.get().expect("the request to hold was never sent")
    }
}

//! The state machine against a fake server, under any order of presses, answers, drops and session ends.

#![cfg(test)]

use keywright_rules::{Accounts, Context, Expiry, check};
use proptest::{collection::vec, prelude::*, sample::select, test_runner::RngSeed};

use super::*;
use crate::model::key::{Expires, KeyFacts, Record};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Move {
    Submit {
        name: &'static str,
        from_form: bool,
    },
    CheckAgain,
    ReplaceLost,
    Dismiss,
    Save,
    CopyOther,
    Close,
    KeepOpen,
    CloseUnsaved,
    DeleteShown,
    Choose(Grace),
    FinishLater,
    Answer,
    /// The server acts, and its answer is lost.
    DropAnswer,
    DropRequest,
    /// The page gives up on a create that is still on its way.
    Delay,
    /// That create arrives, and the page later reads the list.
    Land,
    /// Someone else creates a key with the form's name and permissions.
    Teammate,
    /// The server acts, and answers the browser's own second try.
    Resend,
    RateLimit,
    EndSession,
}

#[derive(Default)]
struct World {
    state: Creation,
    /// The requests that await an answer.
    pending: Vec<Command>,
    delayed: Vec<Command>,
    unresolved: Vec<Attempt>,
    keys: Vec<Key>,
    now: i64,
    /// The secret that the user has been given and has not let go of.
    secret: Option<String>,
    /// Whether the user has asked to replace a lost key, so that a create is expected.
    owes_a_create: bool,
    /// What the user last chose for the old key, while its replacement's secret is shown.
    grace: Option<Grace>,
    /// The keys for which a request to finish their rotation has been sent.
    finished_ids: Vec<String>,
}

fn status(status: u16) -> Failure {
    Failure { status: Some(status), ..Failure::default() }
}

impl World {
    /// Starts with one key, so that a submitted name can be taken.
    fn new() -> Self {
        let keys =
            vec![KeyFacts { id: "old".into(), name: "Taken".into(), ..KeyFacts::default() }.into()];
        Self { keys, ..Self::default() }
    }

    fn submission(&self, name: &str, from_form: bool) -> Submission {
        let draft =
            Draft { name: name.into(), scopes: vec!["products:read".into()], ..Draft::default() };
        let request = check(&draft.to_request(&Context::new()), &Context::new()).request.unwrap();
        Submission {
            attempt: Attempt::new(format!("attempt {}", self.now), &request, None, self.now),
            request,
            rotation: (!from_form).then(|| Rotation::of(self.keys[0].clone(), Grace::Day)),
            draft: from_form.then_some(draft),
        }
    }

    fn serve(&mut self, request: &Command) -> Event {
        match request {
            Command::Create(request, _)
                if self.keys.iter().any(|key| key.name == request.name().as_str()) =>
            {
                Event::NotCreated(status(409))
            }
            Command::Create(request, attempt) => {
                let key = Key::from(KeyFacts {
                    restrictions: request.restrictions(),
                    id: attempt.id.clone(),
                    name: request.name().as_str().into(),
                    created_at: Some(self.now),
                    expires: Expires::At(Expiry::DEFAULT.after(self.now)),
                    scopes: Some(vec!["products:read".into()]),
                    accounts: Some(Accounts::All),
                    enforce_mtls: Some(false),
                    record: Some(Record {
                        attempt_id: Some(attempt.id.clone()),
                        ..Record::default()
                    }),
                });
                self.keys.push(key.clone());
                Event::Created(key, format!("secret {}", self.now), self.now)
            }
            Command::Delete(id) => {
                self.keys.retain(|key| key.id != *id);
                Event::Deleted(Ok(()))
            }
            Command::Finish(..) => Event::Finished(Ok(String::new())),
            _ => self.look_up().unwrap(),
        }
    }

    fn look_up(&self) -> Option<Event> {
        Some(Event::LookedUp(self.state.submission()?.look_up(&self.keys, &self.unresolved)))
    }

    fn land(&mut self) -> Option<Event> {
        let create = self.delayed.pop()?;
        self.serve(&create);
        self.look_up().filter(|_| !self.state.is_pending())
    }

    fn let_a_teammate_create(&mut self) -> Option<Event> {
        let Submission { request, mut attempt, .. } = self.submission("New", true);
        attempt.id = format!("teammate {}", self.now);
        self.serve(&Command::Create(request, attempt));
        None
    }

    fn answer(&mut self, how: Move) -> Option<Event> {
        let request = match how {
            Move::Land => return self.land(),
            Move::Teammate => return self.let_a_teammate_create(),
            _ => self.pending.pop()?,
        };
        if matches!(how, Move::DropAnswer | Move::Resend) {
            self.serve(&request);
        }
        let failure = match how {
            Move::Answer | Move::Resend => return Some(self.serve(&request)),
            Move::RateLimit => status(429),
            Move::EndSession => status(401),
            _ => Failure::no_answer(),
        };
        Some(match request {
            Command::Create(..) => {
                self.delayed.extend((how == Move::Delay).then_some(request));
                Event::NotCreated(failure)
            }
            Command::Delete(_) => Event::Deleted(Err(failure)),
            Command::Finish(..) => Event::Finished(Err(failure)),
            _ => Event::LookedUp(Lookup::Unreadable),
        })
    }

    /// Makes the move, and checks each invariant.
    fn play(&mut self, action: Move) {
        self.now += 1;
        let event = match action {
            Move::Submit { name, from_form } => Event::Submit(self.submission(name, from_form)),
            Move::ReplaceLost => Event::ReplaceLost(self.submission("New", true)),
            Move::CheckAgain => Event::CheckAgain,
            Move::Dismiss => Event::Dismiss,
            Move::Save => Event::Saved(Saved::OnClipboard),
            Move::CopyOther => Event::ClipboardReplaced,
            Move::Close => Event::Close,
            Move::KeepOpen => Event::KeepOpen,
            Move::CloseUnsaved => Event::CloseUnsaved,
            Move::DeleteShown => Event::DeleteShown,
            Move::Choose(grace) => Event::ChooseGrace(grace),
            Move::FinishLater => Event::FinishLater,
            how => match self.answer(how) {
                Some(event) => event,
                None => return,
            },
        };
        let before = self.state.clone();
        let was_deleted = matches!(event, Event::Deleted(Ok(())));
        let is_owed = matches!(event, Event::Deleted(_)) && std::mem::take(&mut self.owes_a_create);
        let lets_go = before.shown_secret().is_some_and(|shown| match action {
            Move::Close => shown.is_saved() && shown.rotation.is_none(),
            Move::FinishLater => shown.is_saved() && shown.finish_error.is_some(),
            Move::CloseUnsaved => shown.is_asking,
            _ => was_deleted || matches!(event, Event::Finished(Ok(_))),
        });
        if let Event::Created(_, secret, _) = &event {
            assert!(self.secret.replace(secret.clone()).is_none(), "one secret replaced another");
            self.grace = Some(Grace::Day);
        }
        if let Move::Choose(grace) = action
            && self.pending.is_empty()
        {
            self.grace = Some(grace);
        }

        let (state, commands) = before.clone().next(event);
        for command in commands {
            match &command {
                Command::Create(_, attempt) => {
                    assert!(
                        matches!(action, Move::Submit { .. }) || is_owed && was_deleted,
                        "a create that nobody asked for"
                    );
                    self.unresolved.push(attempt.clone());
                }
                Command::Resolve(id) => {
                    assert!(self.keys.iter().all(|key| key.id != *id), "a lost key is forgotten");
                    self.unresolved.retain(|it| it.id != *id);
                    continue;
                }
                Command::Delete(id) => {
                    let offered = match (action, before.failure(), before.shown_secret()) {
                        (Move::ReplaceLost, Some(CreateFailure::Lost(key)), _) => key,
                        (Move::DeleteShown, _, Some(shown)) => &shown.created.key,
                        _ => panic!("a delete that nobody asked for"),
                    };
                    assert!(
                        *id == offered.id && id.starts_with("attempt"),
                        "the wrong key is deleted"
                    );
                    assert!(!self.finished_ids.contains(id), "the only working key is deleted");
                    self.owes_a_create = action == Move::ReplaceLost;
                }
                Command::Finish(key, rotation) => {
                    let shown = before.shown_secret().unwrap();
                    assert!(action == Move::Close && shown.is_saved() && shown.created.key == *key);
                    assert_eq!(Some(rotation.grace), self.grace, "the user's choice was dropped");
                    self.finished_ids.push(key.id.clone());
                }
                Command::LookUp => {}
                _ => continue,
            }
            self.pending.push(command);
        }

        let shown = state.shown_secret().map(|shown| &shown.created.secret);
        if lets_go && shown.is_none() {
            self.secret = None;
        }
        assert_eq!(shown, self.secret.as_ref(), "a secret was dropped without confirmation");
        let is_waiting = state.is_pending() || state.shown_secret().is_some_and(|it| it.is_busy);
        assert_eq!(
            self.pending.len(),
            usize::from(is_waiting),
            "it waits for one answer at a time"
        );
        self.state = state;
    }
}

const CREATE: Move = Move::Submit { name: "New", from_form: true };

fn moves() -> impl Strategy<Value = Move> {
    use Move::*;
    prop_oneof![
        1 => (select(&["New", "Other", "Taken"]), any::<bool>()).prop_map(|(name, from_form)| Submit { name, from_form }),
        3 => select(&[CheckAgain, ReplaceLost, Dismiss, Save, Close, KeepOpen, CloseUnsaved, DeleteShown]),
        1 => select(&[Save, CopyOther, Close, FinishLater, Choose(Grace::Now), Choose(Grace::NotYet)]),
        3 => select(&[Answer, Answer, Answer, DropAnswer, DropRequest, Resend, RateLimit, EndSession]),
        1 => select(&[Delay, Land, Teammate]),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(15), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn only_the_user_creates_a_key_deletes_a_key_or_drops_a_secret(moves in vec(moves(), 0..80)) {
        let mut world = World::new();
        moves.into_iter().for_each(|action| world.play(action));
    }
}

fn after(moves: &[Move]) -> World {
    let mut world = World::new();
    moves.iter().for_each(|&action| world.play(action));
    world
}

#[test]
fn each_kind_of_lost_response_gives_its_own_failure() {
    use Move::*;
    let failure = |moves: &[Move]| after(moves).state.failure().cloned().unwrap();
    assert!(matches!(failure(&[CREATE, DropRequest, Answer]), CreateFailure::NotListed(_)));
    assert!(matches!(failure(&[CREATE, DropAnswer, DropRequest]), CreateFailure::Unsure(_)));
    assert!(matches!(failure(&[CREATE, DropAnswer, Answer]), CreateFailure::Lost(_)));
    assert!(matches!(failure(&[CREATE, Resend, Answer]), CreateFailure::Lost(_)));
    let taken = Submit { name: "Taken", from_form: true };
    assert!(matches!(failure(&[taken, Answer, Answer]), CreateFailure::Refused(_)));
}

#[test]
fn a_key_that_lands_after_the_lookup_is_reported_and_a_teammates_is_not() {
    use Move::*;
    assert!(after(&[CREATE, Delay, Answer, Land]).state.lost_key().is_some());
    assert!(after(&[CREATE, Delay, DropRequest, Land]).state.lost_key().is_some());
    assert!(after(&[CREATE, Teammate, DropRequest, Answer]).state == Creation::Idle);
}

#[test]
fn a_secret_that_something_else_replaced_on_the_clipboard_is_unsaved_again() {
    use Move::*;
    let world = after(&[CREATE, Answer, Save, CopyOther, Close]);
    assert!(world.state.shown_secret().unwrap().is_asking);
}

#[test]
fn a_retry_recognises_the_key_that_the_first_attempt_created() {
    use Move::*;
    let world = after(&[
        CREATE,
        DropAnswer,
        DropRequest,
        CREATE,
        Answer,
        Answer,
        ReplaceLost,
        Answer,
        Answer,
    ]);
    assert!(world.state.holds_the_page());
    assert_eq!(world.keys.len(), 2);
}

#[test]
fn a_rotation_that_fails_to_finish_keeps_its_secret_on_screen_until_a_retry_succeeds() {
    use Move::*;
    let rotate = Submit { name: "New", from_form: false };
    let mut world = after(&[rotate, Answer, Close, Save, Close, DropAnswer, DeleteShown]);
    assert!(world.state.holds_the_page() && world.pending.is_empty());
    [Close, Answer].into_iter().for_each(|action| world.play(action));
    assert!(world.state == Creation::Idle);
    assert_eq!(world.finished_ids.len(), 2);
}

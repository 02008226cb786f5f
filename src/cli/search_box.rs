//! `respell try`: a search box in the terminal, over a real Suggest stream.

use std::io::{IsTerminal, Write, stdout};
use std::time::{Duration, Instant};

use crossterm::event::{self, Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};
use crossterm::style::{Print, Stylize};
use crossterm::terminal::{self, Clear, ClearType};
use crossterm::{cursor, execute, queue};
use tokio::sync::mpsc;
use tokio_stream::wrappers::UnboundedReceiverStream;

use super::connect::{SpellerClient, Target};
use super::failure::Outcome;
use super::output::printable;
use crate::proto;

/// Holds the terminal in raw mode, and gives it back however the command ends.
struct Screen;

impl Screen {
    fn take() -> std::io::Result<Self> {
        terminal::enable_raw_mode()?;
        execute!(stdout(), terminal::EnterAlternateScreen).map(|()| Self)
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        execute!(stdout(), terminal::LeaveAlternateScreen).and(terminal::disable_raw_mode()).ok();
    }
}

#[derive(Default)]
struct SearchBox {
    /// The text on each side of the cursor.
    before: String,
    after: String,
    suggestions: Vec<proto::Suggestion>,
    chosen: usize,
    status: String,
}

impl SearchBox {
    fn text(&self) -> String {
        format!("{}{}", self.before, self.after)
    }

    fn press(&mut self, key: KeyEvent) {
        match key.code {
            KeyCode::Char('u') if key.modifiers == KeyModifiers::CONTROL => self.before.clear(),
            KeyCode::Char(c) if !key.modifiers.contains(KeyModifiers::CONTROL) => self.before.push(c),
            KeyCode::Backspace => _ = self.before.pop(),
            KeyCode::Delete => self.after = self.after.chars().skip(1).collect(),
            KeyCode::Left => self.before.pop().into_iter().for_each(|c| self.after.insert(0, c)),
            KeyCode::Right if !self.after.is_empty() => self.before.push(self.after.remove(0)),
            KeyCode::Up => self.chosen = self.chosen.saturating_sub(1),
            KeyCode::Down => self.chosen = (self.chosen + 1).min(self.suggestions.len().saturating_sub(1)),
            KeyCode::Tab if self.chosen < self.suggestions.len() => {
                (self.before, self.after) = (printable(&self.suggestions[self.chosen].text), String::new())
            }
            _ => {}
        }
    }

    fn draw(&self) -> std::io::Result<()> {
        let mut out = stdout().lock();
        let help = "Tab takes a suggestion, Enter checks the spelling, Esc leaves".dim();
        queue!(out, cursor::MoveTo(0, 0), Clear(ClearType::FromCursorDown), Print(help), Print("\r\n\r\n"))?;
        queue!(out, Print("> ".cyan()), Print(&self.before), cursor::SavePosition, Print(&self.after), Print("\r\n"))?;
        for (rank, suggestion) in self.suggestions.iter().enumerate() {
            queue!(out, Print("\r\n"), Print(if rank == self.chosen { "› " } else { "  " }))?;
            for (c, at) in printable(&suggestion.text).chars().zip(0..) {
                let is_changed =
                    suggestion.edits.iter().any(|edit| (edit.suggested_start..edit.suggested_end).contains(&at));
                queue!(out, Print(if is_changed { c.bold().cyan() } else { c.stylize() }))?;
            }
        }
        queue!(out, Print("\r\n\r\n"), Print(printable(&self.status).dim()), cursor::RestorePosition)?;
        out.flush()
    }
}

fn verdict(response: &proto::CorrectResponse) -> String {
    let best = response.suggestions.first().map_or("", |best| &best.text);
    match response.verdict() {
        proto::Verdict::Replace => format!("Showing results for: {best}"),
        proto::Verdict::Offer => format!("Did you mean: {best}"),
        proto::Verdict::Correct => "Right as typed".into(),
        _ => "Unknown words, and no good fix".into(),
    }
}

pub async fn run(target: &Target) -> Outcome {
    if !stdout().is_terminal() {
        return Err("`try` needs a terminal; in a script, use `respell complete`".to_owned().into());
    }
    let mut client = SpellerClient::new(target.remote().await?);
    let (mut keystrokes, requests) = mpsc::unbounded_channel();
    let mut answers = client.suggest(UnboundedReceiverStream::new(requests)).await?.into_inner();
    let (_screen, (sender, mut events)) = (Screen::take()?, mpsc::unbounded_channel());
    std::thread::spawn(move || while event::read().is_ok_and(|event| sender.send(event).is_ok()) {});
    let (mut search, mut sequence, mut sent) = (SearchBox::default(), 0, Instant::now());
    loop {
        search.draw()?;
        tokio::select! {
            answer = answers.message() => {
                // The server ends a stream that has been idle.
                if answer.as_ref().is_err_and(|status| status.code() == tonic::Code::Unavailable) {
                    let requests;
                    (keystrokes, requests) = mpsc::unbounded_channel();
                    answers = client.suggest(UnboundedReceiverStream::new(requests)).await?.into_inner();
                    continue;
                }
                let answer = answer?.ok_or_else(|| "the server closed the stream".to_owned())?;
                let took: Duration = sent.elapsed();
                search.status = answer.error.map_or_else(|| format!("{took:.1?}"), |error| error.message);
                (search.suggestions, search.chosen) = (answer.suggestions, 0);
            }
            event = events.recv() => match event {
                None | Some(Event::Key(KeyEvent { code: KeyCode::Esc, .. })) => return Ok(()),
                Some(Event::Key(KeyEvent { code: KeyCode::Char('c' | 'd'), modifiers: KeyModifiers::CONTROL, .. })) => return Ok(()),
                Some(Event::Key(KeyEvent { code: KeyCode::Enter, .. })) => {
                    let response = client.correct(proto::CorrectRequest { index: target.index(), query: search.text(), ..Default::default() }).await;
                    search.status = response.map_or_else(|status| status.message().into(), |response| verdict(response.get_ref()));
                }
                Some(Event::Key(key)) if key.kind != KeyEventKind::Release => {
                    let old = search.text();
                    search.press(key);
                    if search.text() != old {
                        (sequence, sent) = (sequence + 1, Instant::now());
                        let caret = Some(search.before.chars().count() as u32);
                        keystrokes.send(proto::SuggestRequest { index: target.index(), text: search.text(), caret, sequence, ..Default::default() }).ok();
                    }
                }
                Some(_) => {}
            },
        }
    }
}

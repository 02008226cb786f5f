//! Corrects a query, then types each line of standard input into a Suggest stream.
//!
//! `echo 'cordles scr' | cargo run --example client -- 127.0.0.1:50051`

use std::time::Duration;

use respell::proto::speller_service_client::SpellerServiceClient;
use respell::proto::{CorrectRequest, SuggestRequest, SuggestResponse};
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::transport::Channel;
use tonic::{Status, Streaming};

/// A stream that is opened again when it breaks. Each message holds the whole box, so nothing
/// is lost with the old one.
struct SearchBox {
    client: SpellerServiceClient<Channel>,
    stream: Option<(UnboundedSender<SuggestRequest>, Streaming<SuggestResponse>)>,
}

impl SearchBox {
    async fn try_typing(&mut self, request: SuggestRequest) -> Result<SuggestResponse, Status> {
        let (sender, mut answers) = match self.stream.take() {
            Some((sender, answers)) if sender.send(request.clone()).is_ok() => (sender, answers),
            _ => {
                let (sender, requests) = unbounded_channel();
                sender.send(request).ok();
                (sender, self.client.suggest(UnboundedReceiverStream::new(requests)).await?.into_inner())
            }
        };
        let answer = answers.message().await?.ok_or_else(|| Status::unavailable("the stream ended"))?;
        self.stream = Some((sender, answers));
        Ok(answer)
    }

    async fn type_text(&mut self, request: SuggestRequest) -> Result<SuggestResponse, Status> {
        for attempt in 0..6 {
            match self.try_typing(request.clone()).await {
                Ok(answer) => return Ok(answer),
                Err(status) => eprintln!("reconnecting: {}", status.message()),
            }
            tokio::time::sleep(Duration::from_millis(50 << attempt)).await;
        }
        self.try_typing(request).await
    }
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let address = std::env::args().nth(1).unwrap_or("127.0.0.1:50051".into());
    let mut client = SpellerServiceClient::connect(format!("http://{address}")).await?;
    let correction = client.correct(CorrectRequest { query: "gardn hose".into(), ..Default::default() }).await?;
    println!("gardn hose -> {}", correction.get_ref().suggestions[0].text);

    let (mut search, mut sequence) = (SearchBox { client, stream: None }, 0);
    for line in std::io::stdin().lines() {
        let (line, mut text, mut answer) = (line?, String::new(), SuggestResponse::default());
        for key in line.chars() {
            text.push(key);
            sequence += 1;
            answer = search.type_text(SuggestRequest { text: text.clone(), sequence, ..Default::default() }).await?;
        }
        println!("{line} -> {}", answer.suggestions.first().map_or("", |best| &best.text));
    }
    Ok(())
}

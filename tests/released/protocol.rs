//! Names the generated items of release 0.1.0. `buf breaking` holds their fields and variants.

use respell::proto;
use tonic::transport::Channel;

fn message<T: prost::Message + Clone + Default + PartialEq + serde::Serialize + serde::de::DeserializeOwned>() {}

fn enumeration<T: Copy + Default + Into<i32> + TryFrom<i32> + serde::Serialize + serde::de::DeserializeOwned>() {}

fn types() {
    message::<proto::CorrectRequest>();
    message::<proto::CorrectResponse>();
    message::<proto::CompleteRequest>();
    message::<proto::CompleteResponse>();
    message::<proto::SuggestRequest>();
    message::<proto::SuggestResponse>();
    message::<proto::Refusal>();
    enumeration::<proto::Verdict>();
    message::<proto::Suggestion>();
    message::<proto::Edit>();
    enumeration::<proto::EditKind>();
    message::<proto::Explanation>();
    message::<proto::Reason>();
    message::<proto::GraphNode>();
    message::<proto::Sources>();
    message::<proto::ReindexRequest>();
    message::<proto::ReindexResponse>();
    message::<proto::Progress>();
    enumeration::<proto::Phase>();
    message::<proto::Report>();
    message::<proto::UploadAndReindexRequest>();
    message::<proto::FileChunk>();
    message::<proto::UploadEnd>();
    message::<proto::UploadAndReindexResponse>();
    message::<proto::Document>();
    message::<proto::UpsertDocumentsRequest>();
    message::<proto::UpsertDocumentsResponse>();
    message::<proto::DeleteDocumentsRequest>();
    message::<proto::DeleteDocumentsResponse>();
    message::<proto::Search>();
    message::<proto::RecordSearchesRequest>();
    message::<proto::RecordSearchesResponse>();
    message::<proto::EraseUserRequest>();
    message::<proto::EraseUserResponse>();
    message::<proto::SetRulesRequest>();
    message::<proto::SetRulesResponse>();
    message::<proto::ListIndexesRequest>();
    message::<proto::ListIndexesResponse>();
    message::<proto::DescribeIndexRequest>();
    message::<proto::DescribeIndexResponse>();
    message::<proto::Index>();
    message::<proto::DeleteIndexRequest>();
    message::<proto::DeleteIndexResponse>();
    message::<proto::ListReformulationsRequest>();
    message::<proto::ListReformulationsResponse>();
    message::<proto::Reformulation>();
    message::<proto::FoldIndexRequest>();
    message::<proto::FoldIndexResponse>();
    message::<proto::VerifyIndexRequest>();
    message::<proto::VerifyIndexResponse>();
    message::<proto::LabelledQuery>();
    message::<proto::TrainRequest>();
    message::<proto::TrainResponse>();
    message::<proto::BackupRequest>();
    message::<proto::BackupResponse>();
    message::<proto::RestoreRequest>();
    message::<proto::RestoreResponse>();
    let _: Option<proto::upload_and_reindex_request::Part> = proto::UploadAndReindexRequest::default().part;
}

async fn speller_client() -> Result<(), Box<dyn std::error::Error>> {
    use proto::speller_service_client::SpellerServiceClient;

    let mut client: SpellerServiceClient<Channel> = SpellerServiceClient::connect("http://127.0.0.1:50051").await?;
    client.correct(proto::CorrectRequest::default()).await?;
    client.complete(proto::CompleteRequest::default()).await?;
    client.suggest(tonic::codegen::tokio_stream::empty::<proto::SuggestRequest>()).await?;
    Ok(())
}

fn speller_server(service: impl proto::speller_service_server::SpellerService) {
    proto::speller_service_server::SpellerServiceServer::new(service);
}

async fn admin_client() -> Result<(), Box<dyn std::error::Error>> {
    use proto::admin_service_client::AdminServiceClient;

    let mut client: AdminServiceClient<Channel> = AdminServiceClient::connect("http://127.0.0.1:50051").await?;
    client.reindex(proto::ReindexRequest::default()).await?;
    client.upload_and_reindex(tonic::codegen::tokio_stream::empty::<proto::UploadAndReindexRequest>()).await?;
    client.upsert_documents(proto::UpsertDocumentsRequest::default()).await?;
    client.delete_documents(proto::DeleteDocumentsRequest::default()).await?;
    client.record_searches(proto::RecordSearchesRequest::default()).await?;
    client.erase_user(proto::EraseUserRequest::default()).await?;
    client.set_rules(proto::SetRulesRequest::default()).await?;
    client.list_indexes(proto::ListIndexesRequest::default()).await?;
    client.describe_index(proto::DescribeIndexRequest::default()).await?;
    client.delete_index(proto::DeleteIndexRequest::default()).await?;
    client.list_reformulations(proto::ListReformulationsRequest::default()).await?;
    client.fold_index(proto::FoldIndexRequest::default()).await?;
    client.verify_index(proto::VerifyIndexRequest::default()).await?;
    client.train(proto::TrainRequest::default()).await?;
    client.backup(proto::BackupRequest::default()).await?;
    client.restore(tonic::codegen::tokio_stream::empty::<proto::RestoreRequest>()).await?;
    Ok(())
}

fn admin_server(service: impl proto::admin_service_server::AdminService) {
    proto::admin_service_server::AdminServiceServer::new(service);
}

# A writer, and a replica that follows what it publishes to a shared volume.
#   export RESPELL_TOKEN=$(openssl rand -hex 24)       # for the operator alone
#   export RESPELL_READ_TOKEN=$(openssl rand -hex 24)  # for query clients
#   docker compose -f deploy/compose.yaml up -d
#   respell index --server 127.0.0.1:50051 --corpus products.csv
#   docker compose -f deploy/compose.yaml exec writer \
#     respell publish --all --server 127.0.0.1:50051 --to file:///var/lib/respell/snapshots
#   respell correct --server 127.0.0.1:50052 --token "$RESPELL_READ_TOKEN" gardn
services:
  writer:
    build: { context: .., dockerfile: deploy/Dockerfile }
    environment:
      RESPELL_TOKENS: admin ${RESPELL_TOKEN:?set RESPELL_TOKEN}
      RESPELL_TOKEN: ${RESPELL_TOKEN}
    ports: ["127.0.0.1:50051:50051"]
    volumes: ["data:/var/lib/respell", "snapshots:/var/lib/respell/snapshots"]
    restart: unless-stopped
  replica:
    build: { context: .., dockerfile: deploy/Dockerfile }
    command: [serve, --follow, "file:///var/lib/respell/snapshots"]
    environment:
      RESPELL_TOKENS: read ${RESPELL_READ_TOKEN:?set RESPELL_READ_TOKEN}
    ports: ["127.0.0.1:50052:50051"]
    # The store holds documents and users' searches, so the replica does not get its volume.
    volumes: ["snapshots:/var/lib/respell/snapshots:ro"]
    restart: unless-stopped
volumes:
  data:
  snapshots:

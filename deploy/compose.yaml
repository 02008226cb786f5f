# A writer, and a replica that follows what it publishes to a shared volume.
#   export RESPELL_TOKEN=$(openssl rand -hex 24)
#   docker compose -f deploy/compose.yaml up -d
#   respell index --server 127.0.0.1:50051 --corpus products.csv
#   docker compose -f deploy/compose.yaml exec writer \
#     respell publish --server 127.0.0.1:50051 --to file:///var/lib/respell/snapshots
services:
  writer:
    build: { context: .., dockerfile: deploy/Dockerfile }
    environment:
      RESPELL_TOKENS: admin ${RESPELL_TOKEN:?set RESPELL_TOKEN}
      RESPELL_TOKEN: ${RESPELL_TOKEN}
    ports: ["127.0.0.1:50051:50051"]
    volumes: ["data:/var/lib/respell"]
    restart: unless-stopped
  replica:
    build: { context: .., dockerfile: deploy/Dockerfile }
    command: [serve, --follow, "file:///var/lib/respell/snapshots"]
    environment:
      RESPELL_TOKENS: read ${RESPELL_TOKEN}
    ports: ["127.0.0.1:50052:50051"]
    volumes: ["data:/var/lib/respell:ro"]
    restart: unless-stopped
volumes:
  data:

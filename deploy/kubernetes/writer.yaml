# The one writer, with its volume, and a job that publishes its indexes for the replicas.
# The secrets are described in docs/deployment.md.
apiVersion: apps/v1
kind: StatefulSet
metadata: { name: respell-writer }
spec:
  serviceName: respell-writer
  replicas: 1
  selector:
    matchLabels: { app: respell, role: writer }
  template:
    metadata:
      labels: { app: respell, role: writer }
    spec:
      # Otherwise Kubernetes sets RESPELL_* variables of its own for the services.
      enableServiceLinks: false
      securityContext: { runAsNonRoot: true, runAsUser: 10001, fsGroup: 10001 }
      terminationGracePeriodSeconds: 30
      containers:
        - name: respell
          image: respell:0.4.0
          args: [serve, --memory, "2048"]
          env:
            - { name: ADMIN_TOKEN, valueFrom: { secretKeyRef: { name: respell-admin, key: RESPELL_TOKEN } } }
            - { name: RESPELL_TOKENS, value: admin $(ADMIN_TOKEN) }
          ports: [{ name: grpc, containerPort: 50051 }]
          readinessProbe: { grpc: { port: 50051 }, periodSeconds: 2 }
          livenessProbe: { grpc: { port: 50051, service: liveness }, initialDelaySeconds: 20 }
          # Calls keep coming until every proxy has heard that the pod's endpoint is gone.
          lifecycle: { preStop: { exec: { command: [sleep, "10"] } } }
          resources:
            requests: { cpu: "1", memory: 2Gi }
            limits: { memory: 4Gi }
          securityContext: { allowPrivilegeEscalation: false, readOnlyRootFilesystem: true }
          volumeMounts:
            - { name: store, mountPath: /var/lib/respell }
            - { name: scratch, mountPath: /tmp }
      volumes: [{ name: scratch, emptyDir: {} }]
  volumeClaimTemplates:
    - metadata: { name: store }
      spec:
        accessModes: [ReadWriteOnce]
        resources: { requests: { storage: 10Gi } }
---
apiVersion: v1
kind: Service
metadata: { name: respell-writer }
spec:
  selector: { app: respell, role: writer }
  ports: [{ name: grpc, port: 50051, appProtocol: kubernetes.io/h2c }]
---
apiVersion: batch/v1
kind: CronJob
metadata: { name: respell-publish }
spec:
  schedule: "*/10 * * * *"
  concurrencyPolicy: Forbid
  jobTemplate:
    spec:
      template:
        spec:
          restartPolicy: OnFailure
          enableServiceLinks: false
          securityContext: { runAsNonRoot: true, runAsUser: 10001 }
          containers:
            - name: publish
              image: respell:0.4.0
              args: [publish, --all, --server, "respell-writer:50051", --to, $(SNAPSHOTS)]
              envFrom: [{ secretRef: { name: respell-admin } }, { secretRef: { name: respell-publisher-storage } }]

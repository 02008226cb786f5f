# Read-only replicas, scaled by their use of the processor.
# The secrets are described in docs/deployment.md. Query clients get `respell-read` and no other.
apiVersion: apps/v1
kind: Deployment
metadata: { name: respell }
spec:
  selector:
    matchLabels: { app: respell, role: replica }
  template:
    metadata:
      labels: { app: respell, role: replica }
    spec:
      # Otherwise Kubernetes sets RESPELL_* variables of its own for the services.
      enableServiceLinks: false
      securityContext: { runAsNonRoot: true, runAsUser: 10001, fsGroup: 10001 }
      terminationGracePeriodSeconds: 30
      containers:
        - name: respell
          image: respell:0.4.0
          args: [serve, --follow, $(SNAPSHOTS)]
          envFrom: [{ secretRef: { name: respell-replica-storage } }]
          env:
            - { name: READ_TOKEN, valueFrom: { secretKeyRef: { name: respell-read, key: RESPELL_TOKEN } } }
            - { name: RESPELL_TOKENS, value: read $(READ_TOKEN) }
          ports: [{ name: grpc, containerPort: 50051 }]
          readinessProbe: { grpc: { port: 50051 }, periodSeconds: 2 }
          livenessProbe: { grpc: { port: 50051, service: liveness }, initialDelaySeconds: 20 }
          # Calls keep coming until every proxy has heard that the pod's endpoint is gone.
          lifecycle: { preStop: { exec: { command: [sleep, "10"] } } }
          resources:
            requests: { cpu: "1", memory: 1Gi }
            limits: { memory: 2Gi }
          securityContext: { allowPrivilegeEscalation: false, readOnlyRootFilesystem: true }
          # Snapshots are mapped from here.
          volumeMounts: [{ name: scratch, mountPath: /tmp }]
      volumes: [{ name: scratch, emptyDir: {} }]
---
apiVersion: v1
kind: Service
metadata: { name: respell }
spec:
  selector: { app: respell, role: replica }
  ports: [{ name: grpc, port: 50051, appProtocol: kubernetes.io/h2c }]
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata: { name: respell }
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: respell }
  minReplicas: 2
  maxReplicas: 80
  metrics:
    - type: Resource
      resource: { name: cpu, target: { type: Utilization, averageUtilization: 50 } }

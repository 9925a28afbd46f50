# Only a cache: it keeps nothing on disk, and the gateway carries on without it.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: tarjoman-redis
spec:
  selector:
    matchLabels: { app: tarjoman-redis }
  template:
    metadata:
      labels: { app: tarjoman-redis }
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: redis
          image: redis:7-alpine
          args: [--save, "", --maxmemory, 192mb, --maxmemory-policy, volatile-lru]
          ports:
            - { name: redis, containerPort: 6379 }
          readinessProbe:
            tcpSocket: { port: redis }
          resources:
            requests: { cpu: 100m, memory: 256Mi }
            limits: { memory: 320Mi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
---
apiVersion: v1
kind: Service
metadata:
  name: tarjoman-redis
spec:
  selector: { app: tarjoman-redis }
  ports:
    - { name: redis, port: 6379 }
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: tarjoman-redis
spec:
  podSelector:
    matchLabels: { app: tarjoman-redis }
  ingress:
    - from:
        - podSelector:
            matchLabels: { app: tarjoman }

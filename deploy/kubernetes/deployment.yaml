apiVersion: apps/v1
kind: Deployment
metadata:
  name: tarjoman
spec:
  selector:
    matchLabels: { app: tarjoman }
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  template:
    metadata:
      labels: { app: tarjoman }
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "2211"
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app: tarjoman }
      containers:
        - name: tarjoman
          image: tarjoman
          args: [serve, --config, /etc/tarjoman/tarjoman.toml]
          envFrom:
            # The passwords that tarjoman.toml names as ${NAME}.
            - secretRef: { name: tarjoman, optional: true }
          ports:
            - { name: gateway, containerPort: 2210 }
            - { name: admin, containerPort: 2211 }
          startupProbe:
            httpGet: { path: /readyz, port: admin }
            periodSeconds: 2
            failureThreshold: 150
          readinessProbe:
            httpGet: { path: /readyz, port: admin }
            periodSeconds: 5
          livenessProbe:
            httpGet: { path: /healthz, port: admin }
            periodSeconds: 10
            timeoutSeconds: 5
          lifecycle:
            # Time for the Service to stop sending connections, before the drain begins.
            preStop:
              exec: { command: [sleep, "5"] }
          resources:
            requests: { cpu: 500m, memory: 256Mi }
            limits: { memory: 512Mi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: config, mountPath: /etc/tarjoman, readOnly: true }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - name: config
          configMap: { name: tarjoman }
        - name: tmp
          emptyDir: {}

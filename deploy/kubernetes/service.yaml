# Z39.50 is not HTTP, so it cannot pass an Ingress. To serve clients outside the cluster, add
# `type: LoadBalancer`, and `externalTrafficPolicy: Local` to keep their addresses.
apiVersion: v1
kind: Service
metadata:
  name: tarjoman
spec:
  selector: { app: tarjoman }
  ports:
    - { name: gateway, port: 210, targetPort: gateway }

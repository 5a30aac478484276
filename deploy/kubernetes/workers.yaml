# The daemons that solve. Each takes its number of workers from its CPU limit.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: robustd-worker
spec:
  selector:
    matchLabels: {app: robustd, role: worker}
  template:
    metadata:
      labels: {app: robustd, role: worker}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "8080"}
    spec:
      # A Service named robustd would otherwise add variables of our own prefix.
      enableServiceLinks: false
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 90
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: robustd
          image: robustd:0.3.0
          # 2 × 2 workers × 1.5 GiB, 2 × 64 MiB for parsing, and 1 GiB for the rest, are within the limit below.
          args: [serve, --keys, /secrets/keys, --grace, 75s, --max-job-memory, 1.5GiB, --max-parse-memory, 64MiB]
          env:
            - name: ROBUSTD_DATABASE
              valueFrom:
                secretKeyRef: {name: robustd, key: database}
          ports:
            - {name: http, containerPort: 8080}
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 5
            timeoutSeconds: 5
          resources:
            requests: {cpu: "2", memory: 2Gi}
            limits: {cpu: "2", memory: 8Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: keys, mountPath: /secrets, readOnly: true}
      volumes:
        - name: keys
          secret:
            secretName: robustd
            items: [{key: keys, path: keys}]
---
# One pod for each four queued jobs, and enough for those that are running. Every daemon reports the whole
# store's figures, so the metrics adapter must serve their max, not their sum.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: robustd-worker
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: robustd-worker}
  minReplicas: 1
  maxReplicas: 8
  metrics:
    - type: External
      external:
        metric: {name: robustd_queue_depth}
        target: {type: AverageValue, averageValue: "4"}
    - type: External
      external:
        metric: {name: robustd_jobs_running}
        target: {type: AverageValue, averageValue: "2"}
  behavior:
    scaleDown:
      stabilizationWindowSeconds: 300

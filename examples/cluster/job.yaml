# Trains one model on four pods. Build the image from the Dockerfile, push it where your cluster can pull it, and name it
# below. Replace the claim with a ReadWriteMany volume that user 1000 can write. It needs Kubernetes 1.29 or later.
apiVersion: v1
kind: Service
metadata:
  name: rwne
spec:
  clusterIP: None  # This gives each pod a name in DNS.
  publishNotReadyAddresses: true
  selector:
    job-name: rwne
---
apiVersion: batch/v1
kind: Job
metadata:
  name: rwne
spec:
  completionMode: Indexed  # A pod's JOB_COMPLETION_INDEX is its rank.
  completions: 4
  parallelism: 4
  backoffLimit: 40  # When one rank dies, all four fail and are replaced, so this allows ten such faults.
  podReplacementPolicy: Failed  # A new pod waits until the old one has saved and let go of the run.
  podFailurePolicy:
    rules:
      - action: Ignore  # A pod that was evicted or preempted does not count.
        onPodConditions:
          - {type: DisruptionTarget, status: "True"}
      - action: Ignore  # Nor do the ranks that saved and stopped with it.
        onExitCodes: {containerName: rwne, operator: In, values: [143]}
      - action: FailJob  # Bad input would be just as bad the next time.
        onExitCodes: {containerName: rwne, operator: In, values: [2]}
  template:
    spec:
      subdomain: rwne
      restartPolicy: Never  # With OnFailure each rank would back off by itself, and might miss the others.
      terminationGracePeriodSeconds: 300  # The time to save after SIGTERM.
      securityContext: {runAsNonRoot: true, fsGroup: 1000}
      containers:
        - name: rwne
          image: rwne:latest
          command: [rwne, train, --preset, fast, --graph, /data/edges.tsv, --out, /data/run, --resume,
                    --set, distributed.timeout_seconds=900]  # Pods may start minutes apart.
          env:
            - {name: WORLD_SIZE, value: "4"}
            - {name: MASTER_ADDR, value: rwne-0.rwne}
            - {name: MASTER_PORT, value: "29500"}
          resources:
            limits: {cpu: "4", memory: 16Gi}
          volumeMounts:
            - {name: data, mountPath: /data}
      volumes:
        - name: data
          persistentVolumeClaim: {claimName: rwne-data}

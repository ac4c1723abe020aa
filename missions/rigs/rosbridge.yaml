version: 1
name: rosbridge
summary: A ROS 2 base on /cmd_vel and /odom, and Nav2 if it runs, through a rosbridge server.
params:
  url: ws://127.0.0.1:9090
  twist: Twist # or TwistStamped. The driver changes it if the robot takes the other
drivers:
  rosbridge:
    url: $url
    topics:
      base: { topic: /cmd_vel, type: $twist }
      odometry: { topic: /odom, type: Odometry }
    actions:
      navigator: { name: /navigate_to_pose, type: nav2_msgs/action/NavigateToPose }
limits: { speed: 0.25 m/s, turnRate: 60 deg/s, acceleration: 0.8 m/s^2 }

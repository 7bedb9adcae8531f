<!-- A rigid quadrotor with the sample's mass and leverage. MuJoCo works out how it moves. -->
<mujoco model="quadrotor">
  <option timestep="0.005" integrator="RK4" gravity="0 0 -9.81" />
  <worldbody>
    <body name="craft">
      <freejoint />
      <inertial pos="0 0 0" mass="0.5" diaginertia="0.003 0.003 0.0059" />
      <site name="front" pos="0.18 0 0" />
      <site name="left" pos="0 0.18 0" />
      <site name="back" pos="-0.18 0 0" />
      <site name="right" pos="0 -0.18 0" />
    </body>
  </worldbody>
  <actuator>
    <motor site="front" gear="0 0 1 0 0 0.0236" />
    <motor site="left" gear="0 0 1 0 0 -0.0236" />
    <motor site="back" gear="0 0 1 0 0 0.0236" />
    <motor site="right" gear="0 0 1 0 0 -0.0236" />
  </actuator>
</mujoco>
